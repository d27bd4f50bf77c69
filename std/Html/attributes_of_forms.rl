// The attributes of forms and of their controls.

// # Attributes of forms

/// What a control holds. A page puts it back if the user changes it and the model does not follow.
///
///     Html.render (Html.input [Html.value "Ada"]) // => "<input value=\"Ada\">"
pub value : String -> Attr m = \given. Property "value" given;

/// Whether a checkbox or a radio button is on. It is put back as `value` is.
///
///     Html.render (Html.input [Html.checked True]) // => "<input checked=\"checked\">"
pub checked : Bool -> Attr m = \isOn. flag "checked" isOn;

/// Whether an option is chosen. It is put back as `value` is.
///
///     Html.render (Html.option [Html.selected True] []) // => "<option selected=\"selected\"></option>"
pub selected : Bool -> Attr m = \isOn. flag "selected" isOn;

/// Whether a control refuses input.
///
///     Html.render (Html.button [Html.disabled True] []) // => "<button disabled=\"disabled\"></button>"
pub disabled : Bool -> Attr m = \isOn. flag "disabled" isOn;

/// Whether a field's text can be selected but not changed.
///
///     Html.render (Html.input [Html.readonly True]) // => "<input readOnly=\"readOnly\">"
pub readonly : Bool -> Attr m = \isOn. flag "readOnly" isOn;

/// Whether a control must be filled in.
///
///     Html.render (Html.input [Html.required True]) // => "<input required=\"required\">"
pub required : Bool -> Attr m = \isOn. flag "required" isOn;

/// Whether several options or files can be chosen.
///
///     Html.render (Html.select [Html.multiple True] []) // => "<select multiple=\"multiple\"></select>"
pub multiple : Bool -> Attr m = \isOn. flag "multiple" isOn;

/// The attribute `type`: the kind of a control.
///
///     Html.render (Html.input [Html.type' "checkbox"]) // => "<input type=\"checkbox\">"
pub type' : String -> Attr m = \given. Attribute "type" given;

/// The name of a control in its form, or of a group of radio buttons.
///
///     Html.render (Html.input [Html.name "email"]) // => "<input name=\"email\">"
pub name : String -> Attr m = \given. Attribute "name" given;

/// The id of a label's control.
///
///     Html.render (Html.label [Html.for "email"] []) // => "<label for=\"email\"></label>"
pub for : String -> Attr m = \given. Attribute "for" given;

/// The attribute `form`: the id of a control's form.
///
///     Html.render (Html.button [Html.form' "login"] []) // => "<button form=\"login\"></button>"
pub form' : String -> Attr m = \given. Attribute "form" given;

/// The attribute `label`: the caption of a group of options.
///
///     Html.render (Html.optgroup [Html.label' "Fruit"] []) // => "<optgroup label=\"Fruit\"></optgroup>"
pub label' : String -> Attr m = \given. Attribute "label" given;

/// The hint that an empty field shows.
///
///     Html.render (Html.input [Html.placeholder "Your name"]) // => "<input placeholder=\"Your name\">"
pub placeholder : String -> Attr m = \given. Attribute "placeholder" given;

/// What a browser may fill a field with.
///
///     Html.render (Html.input [Html.autocomplete "email"]) // => "<input autocomplete=\"email\">"
pub autocomplete : String -> Attr m = \given. Attribute "autocomplete" given;

/// The keyboard that a touch screen shows.
///
///     Html.render (Html.input [Html.inputmode "numeric"]) // => "<input inputmode=\"numeric\">"
pub inputmode : String -> Attr m = \given. Attribute "inputmode" given;

/// The id of a field's `datalist`.
///
///     Html.render (Html.input [Html.list "towns"]) // => "<input list=\"towns\">"
pub list : String -> Attr m = \given. Attribute "list" given;

/// The regular expression that a field must match.
///
///     Html.render (Html.input [Html.pattern "[0-9]+"]) // => "<input pattern=\"[0-9]+\">"
pub pattern : String -> Attr m = \given. Attribute "pattern" given;

/// The least number or date.
///
///     Html.render (Html.input [Html.min "1"]) // => "<input min=\"1\">"
pub min : String -> Attr m = \given. Attribute "min" given;

/// The greatest number or date.
///
///     Html.render (Html.input [Html.max "9"]) // => "<input max=\"9\">"
pub max : String -> Attr m = \given. Attribute "max" given;

/// What a number is a multiple of.
///
///     Html.render (Html.input [Html.step "0.5"]) // => "<input step=\"0.5\">"
pub step : String -> Attr m = \given. Attribute "step" given;

/// The fewest characters.
///
///     Html.render (Html.input [Html.minlength 8]) // => "<input minlength=\"8\">"
pub minlength : Int -> Attr m = \number. Attribute "minlength" (intToString number);

/// The most characters.
///
///     Html.render (Html.input [Html.maxlength 80]) // => "<input maxlength=\"80\">"
pub maxlength : Int -> Attr m = \number. Attribute "maxlength" (intToString number);

/// The width of a field in characters.
///
///     Html.render (Html.input [Html.size 20]) // => "<input size=\"20\">"
pub size : Int -> Attr m = \number. Attribute "size" (intToString number);

/// The height of a `textarea` in lines.
///
///     Html.render (Html.textarea [Html.rows 4] []) // => "<textarea rows=\"4\"></textarea>"
pub rows : Int -> Attr m = \number. Attribute "rows" (intToString number);

/// The width of a `textarea` in characters.
///
///     Html.render (Html.textarea [Html.cols 40] []) // => "<textarea cols=\"40\"></textarea>"
pub cols : Int -> Attr m = \number. Attribute "cols" (intToString number);

/// How a `textarea` breaks its lines.
///
///     Html.render (Html.textarea [Html.wrap "hard"] []) // => "<textarea wrap=\"hard\"></textarea>"
pub wrap : String -> Attr m = \given. Attribute "wrap" given;

/// The kinds of file to offer.
///
///     Html.render (Html.input [Html.accept "image/*"]) // => "<input accept=\"image/*\">"
pub accept : String -> Attr m = \given. Attribute "accept" given;

/// Where a form without `onSubmit` goes.
///
///     Html.render (Html.form [Html.action "/login"] []) // => "<form action=\"/login\"></form>"
pub action : String -> Attr m = \given. Attribute "action" given;

/// How a form without `onSubmit` is sent.
///
///     Html.render (Html.form [Html.method "post"] []) // => "<form method=\"post\"></form>"
pub method : String -> Attr m = \given. Attribute "method" given;

/// How such a form is encoded.
///
///     Html.render (Html.form [Html.enctype "multipart/form-data"] [])
///     // => "<form enctype=\"multipart/form-data\"></form>"
pub enctype : String -> Attr m = \given. Attribute "enctype" given;

/// Whether a form is sent without its checks.
///
///     Html.render (Html.form [Html.novalidate True] []) // => "<form noValidate=\"noValidate\"></form>"
pub novalidate : Bool -> Attr m = \isOn. flag "noValidate" isOn;

/// The id of the popover that a button opens.
///
///     Html.render (Html.button [Html.popovertarget "menu"] []) // => "<button popovertarget=\"menu\"></button>"
pub popovertarget : String -> Attr m = \given. Attribute "popovertarget" given;

flag : String -> Bool -> Attr m = \name isOn. Property name (if isOn then name else "");
