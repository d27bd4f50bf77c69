// Shows the scene that the input names. The rest of its text is the scene's argument.
import Html (a, div, form, href, id, img, input, p, text);

svg = \children. Element "svg" [] children;

names = \words. List.concatMap (\name. [input [Attribute "name" name], img [Attribute "name" name]]) words;

scene = \words. case words {
  "names" :: words => [form [id "named", Html.class (show words), Html.onSubmit "sent"] (names words), p [] [text "named"]];
  ["namespaces"] => [
    svg [
      Element "rect" [id "box", Attribute "width" "7", Attribute "height" "7"] [],
      Element "use" [Attribute "xlink:href" "#box"] [],
      Element "foreignObject" [] [p [] [text "inside"]]
    ],
    Element "math" [] [Element "mi" [] [text "x"]]
  ];
  ["svg", tag] => [svg [Element tag [] []]];
  ["animate", values] => [svg [Element "set" [Attribute "values" values] []]];
  ["link", url] => [a [href url] [text url]];
  ["properties"] => [
    a [Property "href" "/", Property "tabIndex" "3"] [],
    input [Property "maxLength" "3", Html.value "abc"],
    p [Property "textContent" "property"] []
  ];
  ["bare"] => [a [] [], input [], p [] [text "child"]];
  ["style"] => [p [Attribute "STYLE" "color: rgb(1, 2, 3)"] [text "styled"]];
  _ => [p [] [text (String.join " " words)]]
};

view = \line. div [] [input [id "scene", Html.onInput (\typed. typed)], Html.section [] (scene (String.split " " line))];

main = Page "" view (\line _. line) "body";
