pub data Item = Item;
pub empty = [];
pub total = 0;
price = 1
