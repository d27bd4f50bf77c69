data Login = Login String;
store issues : Table Int String;

login : String -server-> Sealed Login = \name. Sealed.seal (Login name);
isAdmin = \server: session. Sealed.unseal session == Login "admin";
removeRow = \server: id. Table.remove id issues;
removeChecked = \server: session id. if isAdmin session then Table.remove id issues;

direct = \session. asAdmin session (\_. removeRow 1);
nested = \session. logged session removeRow;
checksAgain = \session. asAdmin session (\_. removeChecked session 1);
noCheck = \times. limited times (\_. removeRow 1);

logged = \session action. do { println "acting"; asAdmin session (\_. action 1) };
asAdmin = \session action. if isAdmin session then action ();
limited = \times action. if times > 3 then fail "too often" else action ();

main = do { let session = login "Ada"; direct session; nested session; checksAgain session; noCheck 1 }
