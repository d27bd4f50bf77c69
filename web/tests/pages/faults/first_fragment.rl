// Do: open the page at `/#far`.
// Right: the page scrolls to the heading.
import Html (..);

view = \_. div [] [div [style "height: 3000px"] [], h2 [id "far"] [text "Far"]];

main = Page () view (\() (). ()) "body"
