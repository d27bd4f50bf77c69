// A server function that asks the client, and goes on with the answer.
data Request = Request { document : String };

getCredentials : String -client-> String = \prompt. do { print prompt; read () };

authenticate : Request -server-> String = \request.
  if getCredentials "Enter name:passwd > " == "ezra:opensesame"
  then "The secret " ++ request.document else "Access denied";

main : Unit = println (authenticate (Request { document = "document" }))
