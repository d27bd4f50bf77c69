store notes : Table Int String;
store emails : Table Int String;
// It keeps two rows from having one address, so it is of use though nothing reads it.
store byEmail : Index String Int String = Index.unique emails (\_ email. [email]);

main = ()
