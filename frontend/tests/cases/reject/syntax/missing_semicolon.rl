data Colour = Red | Green
one = 1
double : Int -> Int = \x. x * 2
name = \c. case c {
  Red => "red"
  Green => "green"
};
sum = let {
  a = double one
  b = 2
} a + b end
data Size = Small;
main = (name Red, sum, Small)
