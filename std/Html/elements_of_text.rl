// The elements that give a document its structure, and those that mark up its text.

// # Sections

/// A block with no meaning of its own.
///
///     Html.render (Html.div [] []) // => "<div></div>"
pub div : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "div" attrs children;

/// What introduces a page or a section.
///
///     Html.render (Html.header [] []) // => "<header></header>"
pub header : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "header" attrs children;

/// What closes a page or a section.
///
///     Html.render (Html.footer [] []) // => "<footer></footer>"
pub footer : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "footer" attrs children;

/// The main content of a page. In the main file, write `Html.main`.
///
///     Html.render (Html.main [] []) // => "<main></main>"
pub main : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "main" attrs children;

/// Links to other pages.
///
///     Html.render (Html.nav [] []) // => "<nav></nav>"
pub nav : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "nav" attrs children;

/// A part with a heading.
///
///     Html.render (Html.section [] []) // => "<section></section>"
pub section : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "section" attrs children;

/// A part that could stand alone.
///
///     Html.render (Html.article [] []) // => "<article></article>"
pub article : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "article" attrs children;

/// A part beside the main content.
///
///     Html.render (Html.aside [] []) // => "<aside></aside>"
pub aside : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "aside" attrs children;

/// The controls for a search.
///
///     Html.render (Html.search [] []) // => "<search></search>"
pub search : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "search" attrs children;

/// How to reach an author.
///
///     Html.render (Html.address [] []) // => "<address></address>"
pub address : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "address" attrs children;

/// A heading with its subtitle.
///
///     Html.render (Html.hgroup [] []) // => "<hgroup></hgroup>"
pub hgroup : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "hgroup" attrs children;

/// A heading of level 1.
///
///     Html.render (Html.h1 [] []) // => "<h1></h1>"
pub h1 : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "h1" attrs children;

/// A heading of level 2.
///
///     Html.render (Html.h2 [] []) // => "<h2></h2>"
pub h2 : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "h2" attrs children;

/// A heading of level 3.
///
///     Html.render (Html.h3 [] []) // => "<h3></h3>"
pub h3 : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "h3" attrs children;

/// A heading of level 4.
///
///     Html.render (Html.h4 [] []) // => "<h4></h4>"
pub h4 : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "h4" attrs children;

/// A heading of level 5.
///
///     Html.render (Html.h5 [] []) // => "<h5></h5>"
pub h5 : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "h5" attrs children;

/// A heading of level 6.
///
///     Html.render (Html.h6 [] []) // => "<h6></h6>"
pub h6 : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "h6" attrs children;

// # Paragraphs and lists

/// A paragraph.
///
///     Html.render (Html.p [] []) // => "<p></p>"
pub p : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "p" attrs children;

/// Text whose spaces and lines are kept.
///
///     Html.render (Html.pre [] []) // => "<pre></pre>"
pub pre : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "pre" attrs children;

/// A long quotation.
///
///     Html.render (Html.blockquote [] []) // => "<blockquote></blockquote>"
pub blockquote : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "blockquote" attrs children;

/// A break between topics. It has no children.
///
///     Html.render (Html.hr []) // => "<hr>"
pub hr : List (Attr m) -> Html m = \attrs. Element "hr" attrs [];

/// A list without numbers.
///
///     Html.render (Html.ul [] []) // => "<ul></ul>"
pub ul : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "ul" attrs children;

/// A list with numbers.
///
///     Html.render (Html.ol [] []) // => "<ol></ol>"
pub ol : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "ol" attrs children;

/// A list of commands.
///
///     Html.render (Html.menu [] []) // => "<menu></menu>"
pub menu : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "menu" attrs children;

/// An item of a list.
///
///     Html.render (Html.li [] []) // => "<li></li>"
pub li : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "li" attrs children;

/// A list of terms.
///
///     Html.render (Html.dl [] []) // => "<dl></dl>"
pub dl : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "dl" attrs children;

/// A term.
///
///     Html.render (Html.dt [] []) // => "<dt></dt>"
pub dt : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "dt" attrs children;

/// A term's description.
///
///     Html.render (Html.dd [] []) // => "<dd></dd>"
pub dd : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "dd" attrs children;

/// An illustration.
///
///     Html.render (Html.figure [] []) // => "<figure></figure>"
pub figure : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "figure" attrs children;

/// The caption of a `figure`.
///
///     Html.render (Html.figcaption [] []) // => "<figcaption></figcaption>"
pub figcaption : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "figcaption" attrs children;

// # Text

/// A link.
///
///     Html.render (Html.a [] []) // => "<a></a>"
pub a : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "a" attrs children;

/// A run of text with no meaning of its own.
///
///     Html.render (Html.span [] []) // => "<span></span>"
pub span : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "span" attrs children;

/// A line break. It has no children.
///
///     Html.render (Html.br []) // => "<br>"
pub br : List (Attr m) -> Html m = \attrs. Element "br" attrs [];

/// A place where a word may break. It has no children.
///
///     Html.render (Html.wbr []) // => "<wbr>"
pub wbr : List (Attr m) -> Html m = \attrs. Element "wbr" attrs [];

/// Important text.
///
///     Html.render (Html.strong [] []) // => "<strong></strong>"
pub strong : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "strong" attrs children;

/// Stressed text.
///
///     Html.render (Html.em [] []) // => "<em></em>"
pub em : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "em" attrs children;

/// Bold text.
///
///     Html.render (Html.b [] []) // => "<b></b>"
pub b : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "b" attrs children;

/// Italic text.
///
///     Html.render (Html.i [] []) // => "<i></i>"
pub i : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "i" attrs children;

/// Underlined text.
///
///     Html.render (Html.u [] []) // => "<u></u>"
pub u : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "u" attrs children;

/// Text that is struck out.
///
///     Html.render (Html.s [] []) // => "<s></s>"
pub s : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "s" attrs children;

/// Small print.
///
///     Html.render (Html.small [] []) // => "<small></small>"
pub small : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "small" attrs children;

/// Highlighted text.
///
///     Html.render (Html.mark [] []) // => "<mark></mark>"
pub mark : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "mark" attrs children;

/// Text that was added.
///
///     Html.render (Html.ins [] []) // => "<ins></ins>"
pub ins : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "ins" attrs children;

/// Text that was removed.
///
///     Html.render (Html.del [] []) // => "<del></del>"
pub del : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "del" attrs children;

/// A subscript.
///
///     Html.render (Html.sub [] []) // => "<sub></sub>"
pub sub : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "sub" attrs children;

/// A superscript.
///
///     Html.render (Html.sup [] []) // => "<sup></sup>"
pub sup : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "sup" attrs children;

/// A short quotation.
///
///     Html.render (Html.q [] []) // => "<q></q>"
pub q : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "q" attrs children;

/// The title of a work.
///
///     Html.render (Html.cite [] []) // => "<cite></cite>"
pub cite : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "cite" attrs children;

/// An abbreviation.
///
///     Html.render (Html.abbr [] []) // => "<abbr></abbr>"
pub abbr : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "abbr" attrs children;

/// A term that is being defined.
///
///     Html.render (Html.dfn [] []) // => "<dfn></dfn>"
pub dfn : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "dfn" attrs children;

/// A date or a time.
///
///     Html.render (Html.time [] []) // => "<time></time>"
pub time : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "time" attrs children;

/// The element `data`: a text with a value for machines.
///
///     Html.render (Html.data' [] []) // => "<data></data>"
pub data' : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "data" attrs children;

/// Source code.
///
///     Html.render (Html.code [] []) // => "<code></code>"
pub code : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "code" attrs children;

/// Keys to press.
///
///     Html.render (Html.kbd [] []) // => "<kbd></kbd>"
pub kbd : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "kbd" attrs children;

/// A program's output.
///
///     Html.render (Html.samp [] []) // => "<samp></samp>"
pub samp : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "samp" attrs children;

/// A variable.
///
///     Html.render (Html.var [] []) // => "<var></var>"
pub var : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "var" attrs children;

/// Text whose direction may differ from that around it.
///
///     Html.render (Html.bdi [] []) // => "<bdi></bdi>"
pub bdi : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "bdi" attrs children;

/// Text in a given direction.
///
///     Html.render (Html.bdo [] []) // => "<bdo></bdo>"
pub bdo : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "bdo" attrs children;

/// Text with its pronunciation.
///
///     Html.render (Html.ruby [] []) // => "<ruby></ruby>"
pub ruby : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "ruby" attrs children;

/// The pronunciation in a `ruby`.
///
///     Html.render (Html.rt [] []) // => "<rt></rt>"
pub rt : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "rt" attrs children;

/// A bracket for a browser that lacks `ruby`.
///
///     Html.render (Html.rp [] []) // => "<rp></rp>"
pub rp : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "rp" attrs children;
