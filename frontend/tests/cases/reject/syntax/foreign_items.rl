foreign cbrt = c "cbrt";
foreign twice : Int -> Int = c "a", c "b";
foreign bare : Int -> Int = c labs;
foreign short : Int -client-> Int = js "glue.js";
foreign lambda : Int -> Int = \x. x
