data Shape = Circle { radius : Float } | Dot;
main = (Circle 1.0).radius
