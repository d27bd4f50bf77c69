// The code points of what is typed, after a trip to the server.
echo : String -server-> String = \text. text;

view = \codes. Html.div [] [
  Html.input [Html.onInput (\text. text)],
  Element "output" [] [Html.text (show codes)]
];

main = Page [] view (\text _. String.toCodes (echo text)) "body";
