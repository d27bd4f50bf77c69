// Articles, with their favourites, their comments and the lists that they are in.
import Answer (..);
import Users (Caller, Profile, User, member, profileOf, viewer);

/// An article as one user sees it. A list leaves `body` out.
pub data Article = Article {
  slug : String,
  title : String,
  description : String,
  body : Json.Field String,
  tagList : List String,
  createdAt : Time,
  updatedAt : Time,
  favorited : Bool,
  favoritesCount : Int,
  author : Profile
};

pub data Draft = Draft {
  title : Input String,
  description : Input String,
  body : Input String,
  tagList : Input (List String)
};

pub data Comment = Comment {
  id : Int,
  body : String,
  createdAt : Time,
  updatedAt : Time,
  author : Profile
};

pub data Filter = Tag String | Author String | Favorited String;
pub data Window = Window { offset : Int, limit : Int };
pub data Listing = Listing { articles : List Article, articlesCount : Int };

data Entry = Entry {
  id : Int,
  slug : String,
  title : String,
  description : String,
  tags : List String,
  writer : Int,
  createdAt : Time,
  updatedAt : Time
};

data Remark = Remark { writer : Int, body : String, createdAt : Time };

/// A list that the store keeps in order, and knows the length of.
data Shelf = Everything | WrittenBy Int | LikedBy Int | Tagged String;

store entries : Table Int Entry;
store lastId : Ref {server} Int = ref 0;
store bySlug : Index String Int Entry = Index.unique entries (\_ entry. [entry.slug]);
store shelves : Index Shelf Int Entry = Index.counted entries (\_ entry. shelvesOf entry);
store bodies : Table Int String;
/// The user comes first.
store likes : Table (Int, Int) Unit;
store fans : Index Int (Int, Int) Unit = Index.counted likes (\(_, article) (). [article]);
/// The article comes first.
store remarks : Table (Int, Int) Remark;
store lastRemark : Ref {server} Int = ref 0;

shelvesOf : Entry -> List Shelf = \entry.
  [Everything, WrittenBy entry.writer] ++ List.map Tagged entry.tags;

// One article

server summary : Option User -> Entry -> Article = \me entry. do {
  let Entry { id, slug, title, description, tags, writer, createdAt, updatedAt } = entry;
  let favorited = case me { Some user => Table.member (user.id, id) likes; None => False };
  let (fanCount, author) = (Index.count (Range.only id) fans, profileOf me writer);
  Article slug title description Json.Absent tags createdAt updatedAt favorited fanCount author
};

server whole : Option User -> Entry -> Article = \me entry.
  summary me entry with { body = Json.Present (Option.withDefault "" (Table.get entry.id bodies)) };

pub server find : String -> Answer Entry = \slug.
  Index.first slug bySlug |> Option.map snd |> found "article";

pub server owned : Caller -> String -> Answer (User, Entry) = \caller slug. do {
  let? me = member caller;
  let? entry = find slug;
  let? () = require (entry.writer == me.id) (Problem 403 "article" "forbidden");
  Ok (me, entry)
};

/// The number at its end keeps two articles with one title apart. A slug is short, since the server
/// refuses a long address.
slugFor : Int -> String -> String = \id title. do {
  let plain = \code.
    if code >= 'a' and code <= 'z' or code >= '0' and code <= '9' then code else ' ';
  let words =
    String.toLower (String.take 80 title)
      |> String.toCodes
      |> List.map plain
      |> String.fromCodes;
  String.join "-" (String.words words ++ [show id])
};

server save : User -> Entry -> Draft -> Answer Article = \me old draft. do {
  let? title = needed "title" (Some old.title) draft.title;
  let? description = needed "description" (Some old.description) draft.description;
  let? body = needed "body" (Table.get old.id bodies) draft.body;
  let? given = Json.withDefault (Some old.tags) draft.tagList |> Option.toResult (blank "tagList");
  let tags =
    List.map String.trim given |> List.filter (\tag. tag != "") |> List.unique |> List.sort;
  let slug = if old.slug == "" then slugFor old.id title else old.slug;
  let entry = old with { slug, title, description, tags };
  Table.put entry.id entry entries;
  Table.put entry.id body bodies;
  Ok (whole (Some me) entry)
};

pub server get : Caller -> String -> Answer Article = \caller slug. do {
  let? me = viewer caller;
  find slug |> Result.map (whole me)
};

pub publish : server: Caller -> Draft -> Answer Article = \caller draft. do {
  let? me = member caller;
  let now = Time.now ();
  let? article = save me (Entry (!lastId + 1) "" "" "" [] me.id now now) draft;
  lastId := !lastId + 1;
  Ok article
};

pub update : server: Caller -> String -> Draft -> Answer Article = \caller slug draft. do {
  let? (me, entry) = owned caller slug;
  let (now, next) = (Time.now (), Time.add 1 entry.updatedAt);
  save me (entry with { updatedAt = if now > next then now else next }) draft
};

pub remove : server: Caller -> String -> Answer Unit = \caller slug. do {
  let? (_, Entry { id }) = owned caller slug;
  Index.rising (Range.only id) fans |> Stream.each (\(key, _). Table.remove key likes);
  remarksOn id |> Stream.each (\(key, _). Table.remove key remarks);
  Table.remove id bodies;
  Ok (Table.remove id entries)
};

pub favorite : server: Caller -> String -> Bool -> Answer Article = \caller slug isOn. do {
  let? me = member caller;
  let? entry = find slug;
  if isOn then Table.put (me.id, entry.id) () likes else Table.remove (me.id, entry.id) likes;
  Ok (whole (Some me) entry)
};

// Lists

/// The newest come first.
server contents : Shelf -> Stream {server} Entry = \shelf. case shelf {
  LikedBy user =>
    Table.falling (Range.under user Range.all) likes
      |> Stream.filterMap (\((_, id), ()). Table.get id entries);
  _ => Index.falling (Range.only shelf) shelves |> Stream.map snd
};

server size : Shelf -> Int = \shelf. case shelf {
  LikedBy user => Table.count (Range.under user Range.all) likes;
  _ => Index.count (Range.only shelf) shelves
};

server holds : Entry -> Shelf -> Bool = \entry shelf. case shelf {
  LikedBy user => Table.member (user, entry.id) likes;
  _ => List.member shelf (shelvesOf entry)
};

server shelfFor : Filter -> Option Shelf = \filter. case filter {
  Tag tag => Some (Tagged tag);
  Author name => Users.idOf name |> Option.map WrittenBy;
  Favorited name => Users.idOf name |> Option.map LikedBy
};

server listing : Option User -> Window -> Int -> Stream {server} Entry -> Listing =
  \me (Window offset limit) count all.
    Listing
      (all |> Stream.drop offset |> Stream.take limit |> Stream.toList |> List.map (summary me))
      count;

pub server list : Caller -> List Filter -> Window -> Answer Listing = \caller filters window. do {
  let? me = viewer caller;
  case List.map shelfFor filters |> Option.combine |> Option.map (List.sortBy size) {
    None => Ok (Listing [] 0);
    Some [] => Ok (listing me window (size Everything) (contents Everything));
    Some [shelf] => Ok (listing me window (size shelf) (contents shelf));
    Some (shortest :: others) => do {
      let all =
        Stream.toList (contents shortest) |> List.filter (\entry. List.all (holds entry) others);
      Ok (listing me window (List.length all) (Stream.fromList all))
    }
  }
};

pub server feed : Caller -> Window -> Answer Listing = \caller window. do {
  let? me = member caller;
  let followed = Users.followedBy me |> List.map WrittenBy;
  let all = List.map contents followed |> Stream.mergeBy (\entry. -entry.id);
  Ok (listing (Some me) window (List.sum (List.map size followed)) all)
};

/// The most used come first.
pub server tags : Unit -> List String = \_.
  Index.counts (Range.from (Tagged "")) shelves
    |> Stream.toList
    |> List.sortBy (\(_, count). -count)
    |> List.filterMap (\(shelf, _). case shelf { Tagged tag => Some tag; _ => None });

// Comments

server remarksOn = \article. Table.rising (Range.under article Range.all) remarks;

server shown : Option User -> ((Int, Int), Remark) -> Comment = \me ((_, id), remark).
  Comment id remark.body remark.createdAt remark.createdAt (profileOf me remark.writer);

pub server comments : Caller -> String -> Answer (List Comment) = \caller slug. do {
  let? me = viewer caller;
  let? entry = find slug;
  Ok (remarksOn entry.id |> Stream.toList |> List.map (shown me))
};

pub comment : server: Caller -> String -> Input String -> Answer Comment = \caller slug input. do {
  let? me = member caller;
  let? entry = find slug;
  let? body = needed "body" None input;
  lastRemark := !lastRemark + 1;
  let (key, remark) = ((entry.id, !lastRemark), Remark me.id body (Time.now ()));
  Table.put key remark remarks;
  Ok (shown (Some me) (key, remark))
};

pub removeComment : server: Caller -> String -> Int -> Answer Unit = \caller slug id. do {
  let? me = member caller;
  let? entry = find slug;
  let? remark = found "comment" (Table.get (entry.id, id) remarks);
  let? () = require (remark.writer == me.id) (Problem 403 "comment" "forbidden");
  Ok (Table.remove (entry.id, id) remarks)
};
