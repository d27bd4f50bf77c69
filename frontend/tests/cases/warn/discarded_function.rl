main = do { List.each println; 1 }
