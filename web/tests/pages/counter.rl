// A counter that declares the page's types itself, and whose server calls back into the page.
data List a = Nil | Cons a (List a);
data Html m = Element String (List (Attr m)) (List (Html m)) | Txt String;
data Attr m = Property String String | Attribute String String
            | EventBind String m | KeyBind Int m | ValueBind String (String -client-> m);
data Page a m = Page a (a -client-> Html m) (m -client-> a -client-> a) String;

data Message = Increment | Triple | Slow | Spoil | Attack Int;

factor : Ref {client} Int = ref 3;
scale : Int -server-> Int = \n. n * (\client: _. !factor) ();

update = \message (count, attack). case message {
  Increment => (count + 1, attack);
  Triple => (scale count, attack);
  Slow => ((\server: n. do { Sys.sleep 300; n * 10 }) count, attack);
  Spoil => (\server: _. fail "<i>spoilt</i>") ();
  Attack number => (count + 1, number);
};

hostile = \attack. case attack {
  1 => Element "script" [] [Txt "globalThis.attacked = 1"];
  2 => Element "img" [Attribute "OnError" "globalThis.attacked = 1"] [];
  3 => Element "p" [Property "innerHTML" "<b>bold</b>"] [];
  4 => Element "p x" [] [];
  _ => Txt "";
};

button = \id message. Element "button" [Attribute "id" id, EventBind "click" message] [Txt id];

view = \(count, attack). Element "div" [] [
  Element "output" [Attribute "style" "color: rgb(1, 2, 3)"] [Txt (show count)],
  button "increment" Increment, button "triple" Triple, button "slow" Slow, button "spoil" Spoil,
  Element "input" [ValueBind "input" (\text. Attack (Option.withDefault 0 (String.toInt text)))] [],
  hostile attack
];

main = Page (0, 0) view update "#app"
