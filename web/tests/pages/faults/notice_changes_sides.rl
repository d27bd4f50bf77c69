// Do: scroll the list down, and click Save.
// Right: the list stays where it was scrolled to.
import Html (..);

rows = div [style "height: 100px; overflow: auto"] (List.map (\n. p [] [text (show n)]) (List.range 0 200));

view = \saved. div [] [
  section [] (if saved then [div [] [text "Saved"], rows] else [rows, div [] [text "Not saved"]]),
  button [onClick ()] [text "Save"]
];

main = Page False view (\_ _. True) "body"
