// At the top.


/// About the type.
data Shape // after a name
  = Circle Float // after a constructor
  // between constructors
  | Rect { width : Float, // after a field
     height : Float
     // before a closer
  };
area : Shape // in a signature
  -> Float = // after the equals sign
  \shape. case shape { // after an opener
    Circle r => 3.14 * r // in a chain
       * r; // after a branch

    // before a branch
    Rect { width, height } => width * height // before a separator
    ;
  };
main = do { area (Circle 1.0) // last
} // with no semicolon
// At the end.
