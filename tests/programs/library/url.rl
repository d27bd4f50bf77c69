// Addresses: the examples of RFC 3986, and broken percent-encoding.
say : forall a. a -> Unit = \value. println (show value);

main = do {
  List.each (\text. say (Option.map (\(Url path query fragment). (path, query, fragment)) (Url.parse text))) [
    "foo://example.com:8042/over/there?name=ferret#nose",
    "ftp://ftp.is.co.za/rfc/rfc1808.txt",
    "ldap://[2001:db8::7]/c=GB?objectClass?one",
    "urn:example:animal:ferret:nose",
    "http://a?b/c#d/e?f#g",
    "//host",
    "",
    "a/b:c//d/",
    "/a+b/%E2%82%AC?&a+b=c%2Bd=e&&=x&a+b#",
  ];
  say (List.filterMap Url.parse ["/%", "/%4", "/%zz", "/%%41", "/%é1", "?a=%ff", "?%c3=1", "#%ED%A0%80"]);
  say (Url.encode ":/?#[]@!$&'()*+,;= %\n\"<>-._~aZ9\u{1F600}");
  let awkward = Url ["a/b", "?#", "%41", "é +"] [("&=", "+ "), ("", "")] (Some "#");
  say (Url.toString awkward, Url.parse (Url.toString awkward) == Some awkward);
  say (Url.toString (Url.fromPath ["", "example.com"]), Url.toString (Url.fromPath ["\\example.com"]))
}
