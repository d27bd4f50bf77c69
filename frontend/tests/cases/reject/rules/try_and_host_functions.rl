a = \server: u. try (\v. 1);
b : Unit -> Result Int String = \u. try (\v. 1);
c = read {server} ();
d = \u. Sealed.seal 1;
e = \server: u. \client: path. Sys.readFile {server} path;
