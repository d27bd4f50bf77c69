import Visits;

data Model = Model { name : String, greeting : String };
data Message = Rename String | Greet;

// The arrow says where a function runs. To call one on the other tier is a remote call.
greet : String -server-> String = \name.
  "Hello, "
    ++ name
    ++ ", from the "
    ++ here ()
    ++ ". This is visit "
    ++ show (Visits.record ());

update : Message -client-> Model -client-> Model = \message model. case message {
  Rename name => model with { name = name };
  Greet => model with { greeting = greet model.name }
};

view : Model -client-> Html Message = \model.
  Element "main" [] [
    Element "input" [Property "value" model.name, ValueBind "input" Rename, KeyBind 13 Greet] [],
    Element "button" [EventBind "click" Greet] [Txt "Greet"],
    Element "p" [] [Txt model.greeting]
  ];

main = Page (Model { name = "world", greeting = "" }) view update "body";
