// flags: --coerce
tell : Int -client-> Int -client-> Int = \x y. x + y;
onServer : Int -server-> Int -server-> Int = tell;
takes : (Int -server-> Int) -client-> Int = \f. f 1;
flipped : (Int -client-> Int) -client-> Int = takes;
main = (onServer 1 2, flipped (tell 1), takes (\client: x. x))
