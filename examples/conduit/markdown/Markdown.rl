// A small Markdown: headings, paragraphs, quotes, lists, rules and fenced code. The result is a view
// and never markup, so HTML in the source stays text. The time is linear in the source's length.
import Html (element, text);
import Markdown.Inline (inline);

data Line
  = Blank
  | Fence
  | Rule
  | Heading Int String
  | Quoted String
  | Item String String
  | Prose String;

/// Deeper quotes stay text, since a page refuses a view that is nested without end.
maxDepth = 8;

classify : String -> Line = \line. do {
  let line = String.trim line;
  let (mark, rest) = String.splitOnce " " line |> Option.withDefault (line, "");
  let isAll = \character text. text != "" and String.replace character "" text == "";
  let hasLaterTick = \_.
    List.member '`' (List.dropWhile (\code. code == '`') (String.toCodes line));
  if line == "" then Blank
  else if String.startsWith "```" line and not (hasLaterTick ()) then Fence
  else if String.length line >= 3 and (isAll "-" line or isAll "*" line) then Rule
  else if isAll "#" mark and String.length mark <= 6 then Heading (String.length mark) rest
  else if String.startsWith ">" line then Quoted (String.drop 1 line)
  else if List.member mark ["-", "*", "+"] then Item "ul" rest
  else if String.endsWith "." mark and String.toInt (String.dropEnd 1 mark) != None then
    Item "ol" rest
  else Prose line
};

/// What `read` finds in the lines at the start, and the lines after those.
run : (Line -> Option a) -> List String -> (List a, List String) = \read lines. do {
  let (taken, rest) = List.span (\line. Option.isSome (read (classify line))) lines;
  (List.filterMap (\line. read (classify line)) taken, rest)
};

/// A line, with the plain ones that go on from it.
prose : String -> List String -> (List (Html m), List String) = \first lines. do {
  let (more, rest) = run (\line. case line { Prose content => Some content; _ => None }) lines;
  (inline (String.join "\n" (first :: more)), rest)
};

items : String -> List String -> (List (Html m), List String) = \tag lines. case (
    Option.map classify (List.head lines),
    List.drop 1 lines
  ) {
  (Some (Item kind first), more) if kind == tag => do {
    let (content, after) = prose first more;
    let (others, rest) = items tag (List.dropWhile (\line. classify line == Blank) after);
    (element "li" [] content :: others, rest)
  };
  _ => ([], lines)
};

blocks : Int -> List String -> List (Html m) = \depth lines. case lines {
  [] => [];
  line :: more => do {
    let block = \tag (content, rest). element tag [] content :: blocks depth rest;
    case classify line {
      Blank => blocks depth more;
      Rule => block "hr" ([], more);
      Heading level title => block "h\{level}" (inline title, more);
      Item tag _ => block tag (items tag lines);
      Fence => do {
        let (code, rest) = List.span (\line. classify line != Fence) more;
        block "pre" ([Html.code [] [text (String.join "\n" code)]], List.drop 1 rest)
      };
      Quoted _ if depth < maxDepth => do {
        let (quoted, rest) = run (\line. case line { Quoted inner => Some inner; _ => None }) lines;
        block "blockquote" (blocks (depth + 1) quoted, rest)
      };
      Quoted _ | Prose _ => block "p" (prose (String.trim line) more)
    }
  }
};

/// The blocks of a document.
pub toHtml : String -> List (Html m) = \source. blocks 0 (String.lines source);

render : String -> String = \source. toHtml source |> List.map Html.render |> String.concat;

test "blocks" =
  Test.equal
    "<h2>A</h2><p>b\nc</p><ol><li>d</li><li>e</li></ol><blockquote><p>f</p></blockquote><pre><code>*g*</code></pre>"
    (render "## A\nb\nc\n\n1. d\n\n2. e\n> f\n```\n*g*\n```");

test "marks within a line" =
  Test.equal
    "<p><strong>a <code>*b*</code></strong> <em>c</em> d_e_f 2 * 3 * 4 <a href=\"/h\" rel=\"external nofollow\">g</a></p>"
    (render "**a `*b*`** _c_ d_e_f 2 * 3 * 4 [g](/h)");

test "a line that closes its own backticks opens no fence" =
  Test.equal "<p>``<code>a</code>`` b</p><p>c</p>" (render "```a``` b\n\nc");

test "a mark after a digit stays text, and code may follow a letter" =
  Test.equal "<p>1_000_000 2*3*4 a<code>b</code></p>" (render "1_000_000 2*3*4 a`b`");

test "an address keeps its parentheses, and leaves its title out" =
  Test.equal
    "<p><img src=\"/a_(b)\" alt=\"c\"> <img src=\"/d\" alt=\"e\"></p>"
    (render "![c](/a_(b)) ![e](/d \"f\")");

test "a hostile source stays text" =
  Test.equal "<p>&lt;script&gt; [a](javascript:b)</p>" (render "<script> [a](javascript:b)");

test "any source renders" = Test.forAll (\source. Result.isOk (Result.attempt (\_. render source)));
