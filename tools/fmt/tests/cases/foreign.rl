pub   foreign cbrt:Float->Float=c"cbrt" ,js "glue.js"   "cbrt";
foreign copyTheSelectionToTheClipboard : String -client-> List String -client-> Result Unit String = js "clipboard/glue.js" "copy" // why
