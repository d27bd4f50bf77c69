data Button = Button { label : String, pressed : Unit -client-> Unit };

pub foreign pi : Float = c "pi";
pub foreign sum : Int -> List Int -> Int = c "sum";
pub foreign any : a -> Unit = c "any";
pub foreign split : Int -client-> Int -server-> Int = c "split";
pub foreign start : Unit -> Int = c "main";
pub foreign draw : Int -client-> List Button = js "glue.js" "draw";
pub foreign log : String -server-> Unit = js "glue.js" "log";
pub foreign ticks : Int -> Sub Int = js "glue.js" "ticks";
pub foreign misspelt : Itn -> Int = c "labs"
