// Code, links, images and emphasis within a block. Each is one pass over the pieces that are left.
import Html (element, text);

data Piece m = Plain String | Mark String | Done (Html m);

isText : Piece m -> Bool = \piece. case piece { Mark _ => False; _ => True };

source : List (Piece m) -> String = \pieces.
  String.concat (List.map (\piece. case piece { Plain s | Mark s => s; Done _ => "." }) pieces);

finish : List (Piece m) -> List (Html m) = \pieces.
  List.map (\piece. case piece { Plain s | Mark s => text s; Done html => html }) pieces;

cut : String -> List (Piece m) -> List (Piece m) = \mark pieces.
  pieces
    |> List.concatMap (\piece. case piece {
      Plain content =>
        String.split mark content |> List.map Plain |> List.intersperse (Mark mark);
      _ => [piece]
    });

/// Puts what stands between two marks in an element. So that `a_b_c` and `2 * 3 * 4` stay text, the
/// first mark of emphasis cannot follow a letter or a digit, and the marks touch their content.
enclose : String -> (List (Piece m) -> Html m) -> List (Piece m) -> List (Piece m) = \mark wrap all.
  do {
    let from = \pieces. case List.span isText pieces {
      (before, _ :: after) => do {
        let (inside, rest) = List.span isText after;
        let (previous, content) = (String.takeEnd 1 (source before), source inside);
        let opens =
          mark == "`"
            or String.toLower previous == String.toUpper previous
              and String.toInt previous == None;
        if opens
            and content != ""
            and String.trim content == content
            and not (List.isEmpty rest) then
          before ++ Done (wrap inside) :: from (List.drop 1 rest)
        else before ++ Plain mark :: from after
      };
      (before, []) => before
    };
    from (cut mark all)
  };

emphasis : List (Piece m) -> List (Html m) = \pieces. do {
  let slanted = \inner. do {
    let em = \inside. element "em" [] (finish inside);
    inner |> enclose "*" em |> enclose "_" em |> finish
  };
  pieces |> enclose "**" (\inside. element "strong" [] (slanted inside)) |> slanted
};

isSafe : String -> Bool = \url.
  List.any (\start. String.startsWith start url) ["https://", "http://", "mailto:", "/", "#"];

/// The address before a link's `)`, without its title, and the text after the link. The address may
/// hold one pair of parentheses.
target : String -> Option (String, String) = \tail. do {
  let (inside, more) = String.splitOnce ")" tail |> Option.withDefault ("", "");
  let (inside, more) = case String.splitOnce ")" more {
    Some (rest, after) if String.contains "(" inside => ("\{inside})\{rest}", after);
    _ => (inside, more)
  };
  List.head (String.words inside) |> Option.map (\url. (url, more))
};

links : List (Piece m) -> List (Piece m) = \pieces. case pieces {
  Mark opening :: after => case List.span isText after {
    (label, Mark "](" :: Plain tail :: rest) if opening != "](" => case target tail {
      Some (url, more) if isSafe url => do {
        let link = Html.a [Html.href url, Html.rel "external nofollow"] (emphasis label);
        let image = Html.img [Html.src url, Html.alt (source label)];
        Done (if opening == "[" then link else image) :: Plain more :: links rest
      };
      _ => Plain opening :: links after
    };
    _ => Plain opening :: links after
  };
  piece :: rest => piece :: links rest;
  [] => []
};

pub inline : String -> List (Html m) = \content.
  [Plain content]
    |> enclose "`" (\inside. Html.code [] (finish inside))
    |> cut "!["
    |> cut "["
    |> cut "]("
    |> links
    |> emphasis;
