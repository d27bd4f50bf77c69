pub opaque data Address = Address String;
pub data Letter = Letter { to : List Address };
pub read : String -> Result Address String = Json.decode;
pub generic : String -> Result a String = Json.decode
