type Identity = forall a. a -client-> a;
same : Identity = \x. x;
pub wrapped : Option Identity = Some same
