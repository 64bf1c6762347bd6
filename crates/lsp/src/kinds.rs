//! The protocol's vocabulary for colours and for kinds of symbol.

use gen_lsp_types::{CompletionItemKind, SymbolKind};

macro_rules! colors {
    ($($variant:ident $name:literal)+) => {
        /// A standard type of semantic token. The editor's theme says how it looks.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Color { $($variant),+ }

        impl Color {
            /// In the order of the legend, so that `color as u32` is the token's type.
            pub(crate) const ALL: &[(&str, Color)] = &[$(($name, Color::$variant)),+];
        }
    };
}

colors! {
    Keyword "keyword" String "string" Number "number" Comment "comment" Operator "operator"
    Regexp "regexp" Variable "variable" Parameter "parameter" Property "property"
    Function "function" Method "method" Macro "macro" Type "type" Class "class" Struct "struct"
    Enum "enum" EnumMember "enumMember" Interface "interface" TypeParameter "typeParameter"
    Namespace "namespace" Event "event" Modifier "modifier" Decorator "decorator" Label "label"
}

/// What a name stands for, as the outline, completion and colours each say it.
#[derive(Debug, PartialEq)]
pub(crate) struct Kind {
    pub(crate) name: &'static str,
    pub(crate) symbol: SymbolKind,
    pub(crate) completion: CompletionItemKind,
    pub(crate) color: Color,
}

macro_rules! kinds {
    ($($constant:ident $name:literal $symbol:ident $completion:ident $color:ident)+) => {
        impl Kind {
            $(pub(crate) const $constant: &Kind = &Kind {
                name: $name,
                symbol: SymbolKind::$symbol,
                completion: CompletionItemKind::$completion,
                color: Color::$color,
            };)+

            pub(crate) const ALL: &[&Kind] = &[$(Kind::$constant),+];
        }
    };
}

kinds! {
    VARIABLE "variable" Variable Variable Variable
    PARAMETER "parameter" Variable Variable Parameter
    CONSTANT "constant" Constant Constant Variable
    FUNCTION "function" Function Function Function
    METHOD "method" Method Method Method
    CONSTRUCTOR "constructor" Constructor Constructor Method
    MACRO "macro" Function Function Macro
    OPERATOR "operator" Operator Operator Operator
    TYPE "type" Class Class Type
    CLASS "class" Class Class Class
    STRUCT "struct" Struct Struct Struct
    INTERFACE "interface" Interface Interface Interface
    ENUM "enum" Enum Enum Enum
    ENUM_MEMBER "enumMember" EnumMember EnumMember EnumMember
    TYPE_PARAMETER "typeParameter" TypeParameter TypeParameter TypeParameter
    FIELD "field" Field Field Property
    PROPERTY "property" Property Property Property
    KEY "key" Key Property Property
    OBJECT "object" Object Value Variable
    ARRAY "array" Array Value Variable
    MODULE "module" Module Module Namespace
    NAMESPACE "namespace" Namespace Module Namespace
    PACKAGE "package" Package Module Namespace
    EVENT "event" Event Event Event
    LABEL "label" Key Reference Label
}
