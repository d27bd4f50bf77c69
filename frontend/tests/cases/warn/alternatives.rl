data Colour = Red | Green | Blue;
missing = \pair. case pair { (Red | Green, _) | (_, Red | Green) => 1 };
repeated = \colour. case colour { Red => 0; Green | Red | Blue => 1 };
inside = \found. case found { Some (1 | 2 | 1) => 0; _ => 1 };
branch = \colour. case colour { Red | Green | Blue => 0; other @ (Red | Green) => 1 };
refutable = \pair. do { let? (0 | 1, n) = pair; Some n }
