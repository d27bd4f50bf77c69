// Renders a table as HTML, with text that needs escaping.
row : Int -> Html.Html Unit = \n.
  Html.tr [Html.class (if n % 2 == 0 then "even" else "odd")] [
    Html.td [] [Html.text (Int.toString n)],
    Html.td [] [Html.a [Html.href ("/items/" ++ Int.toString n)] [Html.text "A plain description of the item"]],
    Html.td [Html.title "Fish & \"chips\""] [Html.text "1 < 2 & 3 > 2"]
  ];

page : Int -> String = \first. Html.render (Html.table [Html.id "items"] (List.map row (List.range first (first + 100))));

main : Int = List.sum (List.map (\n. String.length (page n)) (List.range 0 4000))
