import Shop.Cart(Item,total);import Shop.Prices ( .. );
pub type Id={l:static k}.forall a.server:a-l->Ref{l}(Map.Map a a);
store notes:Table String(List String);server key=- -1;
pub data Message=Add String|Toggle Int|Remove Int|Edit Int String|ShowAll|ShowActive|ShowCompleted|Clear;
data User=User{name:String,age:Int,tags:List String,address:Option String,friends:List User,active:Bool,};
transfer:Sealed Session-server->AccountNumber-server->AccountNumber-server->Amount-server->Result Receipt Refusal=\session from to amount.Ok(Receipt from to amount);
f={l}.@a@b.\l:(x:a)(User{name,age=-1})[_,y,].(x:a)|>g{l client}@(List a)!r.count;
squares=[1,4,9,16,25,36,49,64,81,100,121,144,169,196,225,256,289,324,361,400,441,484,529,576,625,676,729];
sign=\n.if n<0 then"this number is below zero"else if n==0 then"this number is exactly zero"else"above zero";
main=let{a=1;(b,c)=(2,3);d="two
lines";}List.each(\x.do{println x;r:=!r+1;u with{age=u.age+1}})[]end

;test   "one"=Test.equal 1 1;
test // why
 "two" = do { let a = 1; let b = 2; Test.equal a b };
