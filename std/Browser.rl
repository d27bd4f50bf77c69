/// The browser around a page: its address, its history, the document's head and the focus. In an address, a leading
/// `/` is the root of the site, wherever a proxy has put that. Outside a browser, as in a test, these do nothing.

history : client: String -> String -> Unit = %browser_history;

document : client: String -> String -> Unit = %browser_document;

parsed : String -client-> Option Url = %browser_url;

urlOf : String -client-> Url = \address. Option.withDefault (Url [] [] None) (parsed address);

// # The address

/// Goes to an address of this site without loading it, and adds it to the history. `Sub.url` gives a message, unless
/// the page is there already. An address of another site is a failure.
///
///     Browser.push "/tasks/7" // type-checks
pub push : String -client-> Unit = \address. history "push" address;

/// As `push`, but the address takes the place of the present one in the history, and the page does not scroll.
///
///     Browser.replace ("?q=" ++ Url.encode "tea & cake") // type-checks
pub replace : String -client-> Unit = \address. history "replace" address;

/// Does what the Back button does.
///
///     Browser.back () // type-checks
pub back : Unit -client-> Unit = \_. history "go" "-1";

/// Does what the Forward button does.
///
///     Browser.forward () // type-checks
pub forward : Unit -client-> Unit = \_. history "go" "1";

/// Leaves the page for an address of any site. One that is not HTTP or HTTPS is a failure.
///
///     Browser.load "https://example.com/" // type-checks
pub load : String -client-> Unit = \address. history "load" address;

/// Loads the page again.
///
///     Browser.reload () // type-checks
pub reload : Unit -client-> Unit = \_. history "go" "0";

// # The document

/// Sets the title of the tab, which starts as the name of the main file.
///
///     Browser.setTitle "To do (3)" // type-checks
pub setTitle : String -client-> Unit = \title. document "title" title;

/// Sets the language of the document, which a screen reader and a translator go by.
///
///     Browser.setLanguage "en-GB" // type-checks
pub setLanguage : String -client-> Unit = \language. document "language" language;

/// Sets the icon of the tab to an address or a `data:` URL.
///
///     Browser.setIcon "/icon.svg" // type-checks
pub setIcon : String -client-> Unit = \address. document "icon" address;

/// Sets the `meta` element of this name. A crawler that runs no script does not see it.
///
///     Browser.setMeta "description" "A list of tasks" // type-checks
pub setMeta : client: String -> String -> Unit = \name content. document ("meta " ++ name) content;

/// Gives the focus to the element with this id, or else to the first that this selector matches, if there is one.
/// Called from `update`, it waits for the next view.
///
///     Browser.focus "search" // type-checks
pub focus : String -client-> Unit = \id. document "focus" id;
