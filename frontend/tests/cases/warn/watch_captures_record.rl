data Model = Model { room : Int, draft : String };

load : Int -server-> String = \room. show room;

subscriptions : Model -client-> List (Sub (Result String String)) = \model. do {
  let room = model.room;
  [
    Sub.watch (\_. load model.room) (\result. result),
    Sub.watch (\_. load room) (\result. result),
    Sub.watch (\_. load model.room ++ model.draft) (\result. result),
    Sub.watch (\_. do { let own = Model room ""; load own.room }) (\result. result)
  ]
};

main = List.length (subscriptions (Model 1 ""))
