//! The words and marks of the language.

use crate::Span;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// Layout means nothing to the grammar, but it tells where a mistake ends.
    pub first_on_line: bool,
}

macro_rules! tokens {
    (keywords { $($keyword:ident $word:literal)* } marks { $($mark:ident $text:literal)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum TokenKind {
            /// A name that starts with a small letter or `_`.
            Lower,
            Upper,
            /// An integer, or a character in single quotes.
            Int,
            Float,
            String,
            /// `"text\{`, `}text\{` and `}text"`: the text around the interpolations of a string.
            StringStart,
            StringMiddle,
            StringEnd,
            /// `let?`
            LetOrReturn,
            /// `-client->`, `-server->` or `-l->`.
            LocatedArrow,
            /// Text that the lexer has reported.
            Invalid,
            EndOfFile,
            $($keyword,)*
            $($mark,)*
        }

        pub const KEYWORDS: &[&str] = &[$($word,)*];

        impl TokenKind {
            pub(super) fn keyword(word: &str) -> Option<TokenKind> {
                match word {
                    $($word => Some(TokenKind::$keyword),)*
                    _ => None,
                }
            }

            /// The mark that `rest` starts with, and its length.
            pub(super) fn mark(rest: &str) -> Option<(TokenKind, usize)> {
                $(if rest.starts_with($text) {
                    return Some((TokenKind::$mark, $text.len()));
                })*
                None
            }

            pub fn is_keyword(self) -> bool {
                matches!(self, $(TokenKind::$keyword)|*)
            }

            /// How a keyword or a mark is written.
            pub fn text(self) -> Option<&'static str> {
                match self {
                    $(TokenKind::$keyword => Some($word),)*
                    $(TokenKind::$mark => Some($text),)*
                    _ => None,
                }
            }
        }
    };
}

// A mark comes before those that are prefixes of it.
tokens! {
    keywords {
        And "and" Case "case" Client "client" Data "data" Do "do" Else "else" End "end" Forall "forall"
        If "if" Import "import" Let "let" Or "or" Pub "pub" Server "server" Then "then" Type "type"
        With "with"
    }
    marks {
        OpenParen "(" CloseParen ")" OpenBrace "{" CloseBrace "}" OpenBracket "[" CloseBracket "]"
        Semicolon ";" Comma "," DotDot ".." Dot "." Backslash "\\" At "@"
        FatArrow "=>" EqualEqual "==" Equal "=" Assign ":=" ColonColon "::" Colon ":"
        Arrow "->" Minus "-" PlusPlus "++" Plus "+" Star "*" Slash "/" Percent "%"
        Pipe "|>" Bar "|" NotEqual "!=" Bang "!" LessEqual "<=" Less "<" GreaterEqual ">=" Greater ">"
    }
}

impl TokenKind {
    pub fn is_location(self) -> bool {
        matches!(self, TokenKind::Lower | TokenKind::Client | TokenKind::Server)
    }

    /// Whether it is a string, or a part of one that is not code.
    pub fn is_text(self) -> bool {
        use TokenKind::*;
        matches!(self, String | StringStart | StringMiddle | StringEnd)
    }

    /// Whether an expression can end with it.
    pub fn ends_expression(self) -> bool {
        use TokenKind::*;
        matches!(self, Lower | Upper | Int | Float | String | StringEnd)
            || matches!(self, CloseParen | CloseBrace | CloseBracket | End)
    }
}
