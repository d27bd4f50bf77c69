import Shop.Prices;

pub data Item = Item { name : String, count : Int };
pub empty : List Item = [];
price = \item. item.count * Prices.lookup item.name;
pub total = \server: items. List.sum (List.map price items)
