// Shows the views that the window's `view` events describe. Every message of theirs is ignored.
data Node = Node { tag : String, text : String, attrs : List (String, String, String), children : List Node };
data Described = Described { detail : String };

attr : (String, String, String) -client-> Attr (Option String) = \(kind, name, value). case kind {
  "property" => Property name value;
  "attribute" => Attribute name value;
  _ => ValueBind name (\_. None)
};

// A `lazy` node has another node as JSON in its text.
html : Node -client-> Html (Option String) = \node. case node.tag {
  "" => Txt node.text;
  "lazy" => Html.lazy parsed node.text;
  tag => Element tag (List.map attr node.attrs) (List.map html node.children)
};

parsed : String -client-> Html (Option String) = \json. html (Result.orFail (Json.decode json));

main = App {
  init = \_. ((0, Html.none), []),
  update = \message (count, shown). case message {
    Some json => ((count + 1, parsed json), []);
    None => ((count, shown), [])
  },
  view = \(count, shown). Html.div [Html.title (show count)] [shown],
  subscriptions = \_. [Sub.event "view" (\(Described json). Some (Some json))]
};
