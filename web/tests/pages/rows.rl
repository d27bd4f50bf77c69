// A thousand rows that scroll. A click counts in its row, and typing adds a row above the input.
data Message = Click Int | Type String;

update = \message (counts, draft). case message {
  Click index => (Array.set index (Array.at index counts + 1) counts, draft);
  Type text => (counts, text);
};

row = \index count. Html.li [Html.onClick (Click index)] [Html.text (show count)];

view = \(counts, draft). Html.div [] (List.append (List.map (\c. Html.p [] [Html.text c]) (String.toList draft)) [
  Html.input [Html.value draft, Html.onInput Type],
  Html.ul [Html.style "height: 100px; overflow: auto"] (List.indexedMap row (Array.toList counts))
]);

main = Page (Array.repeat 1000 0, "") view update "body"
