// Html.render keeps text as text, on both tiers.
import Html (text, element, a, p, input);

card : String -> Html Int = \name.
  p [Html.classes [("x", True), ("y", False)], Html.title name, Html.onClick 1]
    [text name, input [Html.value "javascript: the book", Html.checked False, Html.disabled True]];

main = do {
  println (Html.render (card "<b>\"é\" & co</b>"));
  println ((\server: name. Html.render (card name)) "Ada");
  println (Html.render (Html.map show (card "")));
  println (Html.renderSafe (a [Html.href " JAVA\nscript:go()", Html.class "", Html.class "x", Html.class "y"] []));
  List.each (\view. println (show (try (\_. Html.render view))))
    [element "SCRIPT" [] [], element "svg:script" [] [], element "p><script" [] [], element "" [] [], element "é" [] [], p [Attribute "onClick" ""] [], p [Property "innerHTML" ""] [],
     p [Attribute "a b" ""] [], a [Html.href "\u{1}Java\tScript:go()"] [], a [Html.href "/a?b=1&c=2"] []]
}
