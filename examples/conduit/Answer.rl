// How a request is refused, for the page and the JSON interface alike.

pub data Problem = Problem { status : Int, subject : String, complaint : String };
pub type Answer a = Result a Problem;

/// A member of a request, which may be absent or `null`.
pub type Input a = Json.Field (Option a);

pub require : Bool -> Problem -> Answer Unit = \holds problem.
  if holds then Ok () else Err problem;

pub found : String -> Option a -> Answer a = \subject thing.
  Option.toResult (Problem 404 subject "not found") thing;

pub blank : String -> Problem = \subject. Problem 422 subject "can't be blank";

/// The text that a member is to have, where it had `old`.
pub needed : String -> Option String -> Input String -> Answer String = \subject old input.
  Option.toResult (blank subject) (optional old input);

pub optional : Option String -> Input String -> Option String = \old input.
  Json.withDefault old input |> Option.filter (\text. String.trim text != "");
