import Shop.Cart;
import List (..);

onlyForTests = 1;
test = \name. String.length name;
test "is only parsed" = Test.equal (Cart.unknown onlyForTests) (length "one");
main = test "a name";
