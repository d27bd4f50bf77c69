// The attributes that any element may have, and those of links, media and tables.

// # Attributes of any element

/// An attribute with any name.
///
///     Html.render (Html.p [Html.attribute "data-row" "3"] []) // => "<p data-row=\"3\"></p>"
pub attribute : String -> String -> Attr m = \name given. Attribute name given;

/// The classes of an element. Several of these join.
///
///     Html.render (Html.p [Html.class "card", Html.class "wide"] []) // => "<p class=\"card wide\"></p>"
pub class : String -> Attr m = \given. Attribute "class" given;

/// The classes whose condition holds.
///
///     Html.render (Html.p [Html.classes [("done", True), ("late", False)]] []) // => "<p class=\"done\"></p>"
pub classes : List (String, Bool) -> Attr m = \choices. class (String.join " " (List.map fst (List.filter snd choices)));

/// Tells an element from its siblings, as an `id` does, so that it keeps its DOM node when they change.
///
///     Html.render (Html.li [Html.key "7"] []) // => "<li data-key=\"7\"></li>"
pub key : String -> Attr m = \name. Attribute "data-key" name;

/// An attribute for assistive technology, named without its `aria-`.
///
///     Html.render (Html.button [Html.aria "label" "Close"] []) // => "<button aria-label=\"Close\"></button>"
pub aria : String -> String -> Attr m = \name given. Attribute ("aria-" ++ name) given;

/// Gives the element the focus when it appears.
///
///     Html.render (Html.input [Html.autofocus]) // => "<input autofocus=\"\">"
pub autofocus : Attr m = Attribute "autofocus" "";

/// The name of an element in its document.
///
///     Html.render (Html.p [Html.id "intro"] []) // => "<p id=\"intro\"></p>"
pub id : String -> Attr m = \given. Attribute "id" given;

/// Declarations of CSS.
///
///     Html.render (Html.p [Html.style "color: red"] []) // => "<p style=\"color: red\"></p>"
pub style : String -> Attr m = \given. Attribute "style" given;

/// A tooltip.
///
///     Html.render (Html.abbr [Html.title "Coordinated Universal Time"] [])
///     // => "<abbr title=\"Coordinated Universal Time\"></abbr>"
pub title : String -> Attr m = \given. Attribute "title" given;

/// What an element is, for assistive technology.
///
///     Html.render (Html.div [Html.role "status"] []) // => "<div role=\"status\"></div>"
pub role : String -> Attr m = \given. Attribute "role" given;

/// The language of the text.
///
///     Html.render (Html.p [Html.lang "fr"] []) // => "<p lang=\"fr\"></p>"
pub lang : String -> Attr m = \given. Attribute "lang" given;

/// The direction of the text.
///
///     Html.render (Html.p [Html.dir "rtl"] []) // => "<p dir=\"rtl\"></p>"
pub dir : String -> Attr m = \given. Attribute "dir" given;

/// Where the Tab key stops.
///
///     Html.render (Html.div [Html.tabindex 0] []) // => "<div tabindex=\"0\"></div>"
pub tabindex : Int -> Attr m = \number. Attribute "tabindex" (intToString number);

/// A keyboard shortcut.
///
///     Html.render (Html.button [Html.accesskey "s"] []) // => "<button accesskey=\"s\"></button>"
pub accesskey : String -> Attr m = \given. Attribute "accesskey" given;

/// Makes the element a popover.
///
///     Html.render (Html.div [Html.popover "auto"] []) // => "<div popover=\"auto\"></div>"
pub popover : String -> Attr m = \given. Attribute "popover" given;

/// Whether the element is hidden.
///
///     Html.render (Html.p [Html.hidden True] []) // => "<p hidden=\"hidden\"></p>"
pub hidden : Bool -> Attr m = \isOn. flag "hidden" isOn;

/// Whether the element takes no input.
///
///     Html.render (Html.div [Html.inert True] []) // => "<div inert=\"inert\"></div>"
pub inert : Bool -> Attr m = \isOn. flag "inert" isOn;

/// Whether the user can drag the element.
///
///     Html.render (Html.li [Html.draggable True] []) // => "<li draggable=\"true\"></li>"
pub draggable : Bool -> Attr m = \isOn. Attribute "draggable" (if isOn then "true" else "false");

/// Whether the user can edit the text.
///
///     Html.render (Html.div [Html.contenteditable True] []) // => "<div contenteditable=\"true\"></div>"
pub contenteditable : Bool -> Attr m = \isOn. Attribute "contenteditable" (if isOn then "true" else "false");

/// Whether the browser checks the spelling.
///
///     Html.render (Html.textarea [Html.spellcheck True] []) // => "<textarea spellcheck=\"true\"></textarea>"
pub spellcheck : Bool -> Attr m = \isOn. Attribute "spellcheck" (if isOn then "true" else "false");

// # Attributes of links and media

/// Where a link leads.
///
///     Html.render (Html.a [Html.href "/about"] []) // => "<a href=\"/about\"></a>"
pub href : String -> Attr m = \given. Attribute "href" given;

/// Where a link opens.
///
///     Html.render (Html.a [Html.target "_blank"] []) // => "<a target=\"_blank\"></a>"
pub target : String -> Attr m = \given. Attribute "target" given;

/// How a link's target relates to the page. An `external` link is always loaded.
///
///     Html.render (Html.a [Html.rel "external"] []) // => "<a rel=\"external\"></a>"
pub rel : String -> Attr m = \given. Attribute "rel" given;

/// Saves a link's target under this name.
///
///     Html.render (Html.a [Html.download "notes.txt"] []) // => "<a download=\"notes.txt\"></a>"
pub download : String -> Attr m = \given. Attribute "download" given;

/// The language of a link's target.
///
///     Html.render (Html.a [Html.hreflang "fr"] []) // => "<a hreflang=\"fr\"></a>"
pub hreflang : String -> Attr m = \given. Attribute "hreflang" given;

/// Where an image, a sound or a frame comes from.
///
///     Html.render (Html.img [Html.src "cat.png"]) // => "<img src=\"cat.png\">"
pub src : String -> Attr m = \given. Attribute "src" given;

/// An image's sources for other screens.
///
///     Html.render (Html.img [Html.srcset "cat2.png 2x"]) // => "<img srcset=\"cat2.png 2x\">"
pub srcset : String -> Attr m = \given. Attribute "srcset" given;

/// How wide an image will be.
///
///     Html.render (Html.img [Html.sizes "50vw"]) // => "<img sizes=\"50vw\">"
pub sizes : String -> Attr m = \given. Attribute "sizes" given;

/// The screens that a source is for.
///
///     Html.render (Html.source [Html.media "(min-width: 40em)"]) // => "<source media=\"(min-width: 40em)\">"
pub media : String -> Attr m = \given. Attribute "media" given;

/// The text that stands for an image.
///
///     Html.render (Html.img [Html.alt "A cat"]) // => "<img alt=\"A cat\">"
pub alt : String -> Attr m = \given. Attribute "alt" given;

/// The width in pixels.
///
///     Html.render (Html.img [Html.width 40]) // => "<img width=\"40\">"
pub width : Int -> Attr m = \number. Attribute "width" (intToString number);

/// The height in pixels.
///
///     Html.render (Html.img [Html.height 30]) // => "<img height=\"30\">"
pub height : Int -> Attr m = \number. Attribute "height" (intToString number);

/// When an image or a frame loads.
///
///     Html.render (Html.img [Html.loading "lazy"]) // => "<img loading=\"lazy\">"
pub loading : String -> Attr m = \given. Attribute "loading" given;

/// What a frame may do.
///
///     Html.render (Html.iframe [Html.sandbox "allow-forms"] []) // => "<iframe sandbox=\"allow-forms\"></iframe>"
pub sandbox : String -> Attr m = \given. Attribute "sandbox" given;

/// The image that a video shows before it plays.
///
///     Html.render (Html.video [Html.poster "still.png"] []) // => "<video poster=\"still.png\"></video>"
pub poster : String -> Attr m = \given. Attribute "poster" given;

/// How much of a sound or a video loads before it plays.
///
///     Html.render (Html.video [Html.preload "none"] []) // => "<video preload=\"none\"></video>"
pub preload : String -> Attr m = \given. Attribute "preload" given;

/// Whether a sound or a video has buttons.
///
///     Html.render (Html.video [Html.controls True] []) // => "<video controls=\"controls\"></video>"
pub controls : Bool -> Attr m = \isOn. flag "controls" isOn;

/// Whether a sound or a video starts by itself.
///
///     Html.render (Html.video [Html.autoplay True] []) // => "<video autoplay=\"autoplay\"></video>"
pub autoplay : Bool -> Attr m = \isOn. flag "autoplay" isOn;

/// Whether a sound or a video starts again at its end.
///
///     Html.render (Html.video [Html.loop True] []) // => "<video loop=\"loop\"></video>"
pub loop : Bool -> Attr m = \isOn. flag "loop" isOn;

/// Whether the sound is off.
///
///     Html.render (Html.video [Html.muted True] []) // => "<video muted=\"muted\"></video>"
pub muted : Bool -> Attr m = \isOn. flag "muted" isOn;

// # Attributes of tables, lists and documents

/// How many columns a cell covers.
///
///     Html.render (Html.td [Html.colspan 2] []) // => "<td colspan=\"2\"></td>"
pub colspan : Int -> Attr m = \number. Attribute "colspan" (intToString number);

/// How many rows a cell covers.
///
///     Html.render (Html.td [Html.rowspan 2] []) // => "<td rowspan=\"2\"></td>"
pub rowspan : Int -> Attr m = \number. Attribute "rowspan" (intToString number);

/// What a cell is the heading of.
///
///     Html.render (Html.th [Html.scope "col"] []) // => "<th scope=\"col\"></th>"
pub scope : String -> Attr m = \given. Attribute "scope" given;

/// The ids of a cell's headings.
///
///     Html.render (Html.td [Html.headers "price"] []) // => "<td headers=\"price\"></td>"
pub headers : String -> Attr m = \given. Attribute "headers" given;

/// The first number of a list.
///
///     Html.render (Html.ol [Html.start 5] []) // => "<ol start=\"5\"></ol>"
pub start : Int -> Attr m = \number. Attribute "start" (intToString number);

/// Whether a list counts down.
///
///     Html.render (Html.ol [Html.reversed True] []) // => "<ol reversed=\"reversed\"></ol>"
pub reversed : Bool -> Attr m = \isOn. flag "reversed" isOn;

/// Whether a `details` or a `dialog` is open.
///
///     Html.render (Html.details [Html.open True] []) // => "<details open=\"open\"></details>"
pub open : Bool -> Attr m = \isOn. flag "open" isOn;

/// A date or a time, for machines.
///
///     Html.render (Html.time [Html.datetime "2026-01-31"] []) // => "<time datetime=\"2026-01-31\"></time>"
pub datetime : String -> Attr m = \given. Attribute "datetime" given;

/// The attribute `cite`: the address of what is quoted.
///
///     Html.render (Html.blockquote [Html.cite' "/speech"] []) // => "<blockquote cite=\"/speech\"></blockquote>"
pub cite' : String -> Attr m = \given. Attribute "cite" given;

/// The encoding of a document.
///
///     Html.render (Html.meta [Html.charset "utf-8"]) // => "<meta charset=\"utf-8\">"
pub charset : String -> Attr m = \given. Attribute "charset" given;

/// What a `meta` says.
///
///     Html.render (Html.meta [Html.content "A list of tasks"]) // => "<meta content=\"A list of tasks\">"
pub content : String -> Attr m = \given. Attribute "content" given;
