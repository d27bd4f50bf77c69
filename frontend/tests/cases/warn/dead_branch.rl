a = \o. case o { Some _ => 1; None => 2; Some 3 => 3 };
b = \p. case p { (True, _) => 1; (_, True) => 2; (False, False) => 3; _ => 4 };
