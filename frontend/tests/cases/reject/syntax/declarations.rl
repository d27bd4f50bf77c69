opaque data Email = Email String;
pub opaque type Id = Int;
data Late = Late { kind : String "type" };
data State = Open "open" | Opened "open" | Closed "Shut" | Shut;
data Row = Row { kind "name" : String, name : String };
