import Shop.Cart (total, price, Itme);
import Shop.Missing (gone);
import Other.Cart;

main = (Cart.empty, Shop.Cart.price, gone, Missing.thing, empty)
