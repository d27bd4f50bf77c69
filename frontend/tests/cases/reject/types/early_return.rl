plain = do { let? x = 1; Some x };
inResult : Option Int -> Result Int String = \found. do { let? x = found; Ok x };
inOption : Result Int String -> Option Int = \found. do { let? x = found; Some x };
errors : Result Int Int -> Result Int String = \found. do { let? x = found; Ok x };
inUnit : Option Int -> Unit = \found. do { let? x = found; println (show x) };
unwrapped = do { let? x = Some 1; x + 1 };
unknown = \a b. do { let? _ = a; b }
