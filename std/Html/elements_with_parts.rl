// The elements of forms, tables, media and whole documents.

// # Forms

/// A form.
///
///     Html.render (Html.form [] []) // => "<form></form>"
pub form : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "form" attrs children;

/// The caption of a control.
///
///     Html.render (Html.label [] []) // => "<label></label>"
pub label : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "label" attrs children;

/// A field, a checkbox or another control. It has no children.
///
///     Html.render (Html.input []) // => "<input>"
pub input : List (Attr m) -> Html m = \attrs. Element "input" attrs [];

/// A field of several lines.
///
///     Html.render (Html.textarea [] []) // => "<textarea></textarea>"
pub textarea : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "textarea" attrs children;

/// A button.
///
///     Html.render (Html.button [] []) // => "<button></button>"
pub button : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "button" attrs children;

/// A choice among options.
///
///     Html.render (Html.select [] []) // => "<select></select>"
pub select : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "select" attrs children;

/// An option of a `select` or a `datalist`.
///
///     Html.render (Html.option [] []) // => "<option></option>"
pub option : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "option" attrs children;

/// A group of options.
///
///     Html.render (Html.optgroup [] []) // => "<optgroup></optgroup>"
pub optgroup : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "optgroup" attrs children;

/// Suggestions for an `input`.
///
///     Html.render (Html.datalist [] []) // => "<datalist></datalist>"
pub datalist : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "datalist" attrs children;

/// A group of controls.
///
///     Html.render (Html.fieldset [] []) // => "<fieldset></fieldset>"
pub fieldset : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "fieldset" attrs children;

/// The caption of a `fieldset`.
///
///     Html.render (Html.legend [] []) // => "<legend></legend>"
pub legend : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "legend" attrs children;

/// The result of a calculation.
///
///     Html.render (Html.output [] []) // => "<output></output>"
pub output : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "output" attrs children;

/// A progress bar.
///
///     Html.render (Html.progress [] []) // => "<progress></progress>"
pub progress : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "progress" attrs children;

/// A gauge.
///
///     Html.render (Html.meter [] []) // => "<meter></meter>"
pub meter : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "meter" attrs children;

/// A part that the user can open and close.
///
///     Html.render (Html.details [] []) // => "<details></details>"
pub details : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "details" attrs children;

/// The caption of a `details`.
///
///     Html.render (Html.summary [] []) // => "<summary></summary>"
pub summary : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "summary" attrs children;

/// A dialog box.
///
///     Html.render (Html.dialog [] []) // => "<dialog></dialog>"
pub dialog : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "dialog" attrs children;

// # Tables

/// A table.
///
///     Html.render (Html.table [] []) // => "<table></table>"
pub table : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "table" attrs children;

/// The title of a table.
///
///     Html.render (Html.caption [] []) // => "<caption></caption>"
pub caption : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "caption" attrs children;

/// The rows that head a table.
///
///     Html.render (Html.thead [] []) // => "<thead></thead>"
pub thead : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "thead" attrs children;

/// The body of a table.
///
///     Html.render (Html.tbody [] []) // => "<tbody></tbody>"
pub tbody : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "tbody" attrs children;

/// The rows that sum a table up.
///
///     Html.render (Html.tfoot [] []) // => "<tfoot></tfoot>"
pub tfoot : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "tfoot" attrs children;

/// A row.
///
///     Html.render (Html.tr [] []) // => "<tr></tr>"
pub tr : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "tr" attrs children;

/// A cell with a heading.
///
///     Html.render (Html.th [] []) // => "<th></th>"
pub th : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "th" attrs children;

/// A cell with data.
///
///     Html.render (Html.td [] []) // => "<td></td>"
pub td : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "td" attrs children;

/// A group of columns.
///
///     Html.render (Html.colgroup [] []) // => "<colgroup></colgroup>"
pub colgroup : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "colgroup" attrs children;

/// A column. It has no children.
///
///     Html.render (Html.col []) // => "<col>"
pub col : List (Attr m) -> Html m = \attrs. Element "col" attrs [];

// # Media

/// An image. It has no children.
///
///     Html.render (Html.img []) // => "<img>"
pub img : List (Attr m) -> Html m = \attrs. Element "img" attrs [];

/// An image with several sources.
///
///     Html.render (Html.picture [] []) // => "<picture></picture>"
pub picture : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "picture" attrs children;

/// A sound.
///
///     Html.render (Html.audio [] []) // => "<audio></audio>"
pub audio : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "audio" attrs children;

/// A video.
///
///     Html.render (Html.video [] []) // => "<video></video>"
pub video : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "video" attrs children;

/// A source of a `picture`, an `audio` or a `video`. It has no children.
///
///     Html.render (Html.source []) // => "<source>"
pub source : List (Attr m) -> Html m = \attrs. Element "source" attrs [];

/// The subtitles of a `video`. It has no children.
///
///     Html.render (Html.track []) // => "<track>"
pub track : List (Attr m) -> Html m = \attrs. Element "track" attrs [];

/// A surface to draw on.
///
///     Html.render (Html.canvas [] []) // => "<canvas></canvas>"
pub canvas : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "canvas" attrs children;

/// Another page, which the content security policy must allow.
///
///     Html.render (Html.iframe [] []) // => "<iframe></iframe>"
pub iframe : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "iframe" attrs children;

/// The element `map`: the links of an image.
///
///     Html.render (Html.map' [] []) // => "<map></map>"
pub map' : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "map" attrs children;

/// A link of an image map. It has no children.
///
///     Html.render (Html.area []) // => "<area>"
pub area : List (Attr m) -> Html m = \attrs. Element "area" attrs [];

/// A drawing. Make its parts with `element`.
///
///     Html.render (Html.svg [] []) // => "<svg></svg>"
pub svg : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "svg" attrs children;

/// A formula. Make its parts with `element`.
///
///     Html.render (Html.math [] []) // => "<math></math>"
pub math : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "math" attrs children;

// # Whole documents

/// The root of a document, for `render`.
///
///     Html.render (Html.html [] []) // => "<html></html>"
pub html : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "html" attrs children;

/// What describes a document.
///
///     Html.render (Html.head [] []) // => "<head></head>"
pub head : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "head" attrs children;

/// What a document shows.
///
///     Html.render (Html.body [] []) // => "<body></body>"
pub body : List (Attr m) -> List (Html m) -> Html m = \attrs children. Element "body" attrs children;

/// A fact about a document. It has no children.
///
///     Html.render (Html.meta []) // => "<meta>"
pub meta : List (Attr m) -> Html m = \attrs. Element "meta" attrs [];

/// A file that belongs to a document. It has no children.
///
///     Html.render (Html.link []) // => "<link>"
pub link : List (Attr m) -> Html m = \attrs. Element "link" attrs [];
