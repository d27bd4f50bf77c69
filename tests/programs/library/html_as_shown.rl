// Html.render gives markup that a browser reads as what the page shows for the same view.
import Html (text, element, a, p, class, value, option, select, textarea);

main = List.each (\view. println (show (try (\_. Html.render view)))) [
  textarea [value "a<"] [text "old"],
  select [value "b"] [option [value "a"] [text "b"], element "optgroup" [] [option [value "b"] []]],
  select [value "b c"] [option [] [text "a"], option [] [text " b  c "]],
  element "pre" [Html.title "\r"] [Html.none, text "\nx\r\n"],
  p [class "a", Html.id "i", Property "className" "b"] [],
  p [Attribute "hidden" "", Property "hidden" "", Property "inert" "", Property "textContent" "<"] [],
  a [Html.href "/search?q=a;javascript:b"] [],
  element "animate" [Attribute "values" "/a; javascript:b"] [],
]
