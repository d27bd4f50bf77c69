// error: 2 host function
main = do { let _ = Index.rising @Int @Int @Int; () };
