// Only the last two can fail.
data State = Out { name : String } | In { user : Int } | Away { name : String };
data Model = Model { state : State };

update = \state. case state { Out _ | Away _ => state with { name = "" }; In _ => state };
rest = \state. case state { In _ => ""; _ => state.name };
renamed = \found. case found { In _ => ""; other => other.name };
named = \found. case found { Some (state @ In _) => state.user; _ => 0 };
field = \model. case (1, model.state) { (_, In _) => model.state.user; _ => 0 };
partly = \state. case state { In 0 => ""; _ => state.name };
another = \state other. case state { In _ => other.user; _ => 0 }
