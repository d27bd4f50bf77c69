import Shop.Cart (Item, total);
import Shop.Prices (..);
import List (map);

price = 0;
main = (total [Item { name = "tea", count = price }], Cart.empty, Shop.Cart.empty, map lookup ["tea"])
