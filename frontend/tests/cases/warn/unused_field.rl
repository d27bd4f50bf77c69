data User = User { name : String, age : Int };
main = do { let User { name, age = years } = User "Ada" 36; 0 }
