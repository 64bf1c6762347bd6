use ohmic::Actions;

/// What each action returns.
pub type Value = ();

/// An operation over the grammar `Awkward`.
#[allow(unused_variables)]
pub fn actions() -> Actions<Value> {
    Actions::<Value>::new()
        // Entry* ListOf<Type, ","> end
        .on("Program", |cx, [entries, types, _]| todo!())
        // "let" name (":" Type)? "=" Value ";"?
        .on("Entry_let", |cx, [_, name, _, type_, _, value, semicolon]| todo!())
        // Value ("+" | "-") Value
        .on("Entry_sum", |cx, [value_1, operator, value_2]| todo!())
        // ("get" | "set") (name | Value) ("," name)*
        .on("Entry_accessor", |cx, [keyword, name_or_value, _, names]| todo!())
        // from:Value "=>" type:Value
        .on("Entry_labelled", |cx, [from, _, type_]| todo!())
        // self cx Self _ _1 digit digit digit_1 größe 名前
        .on("Value", |cx, [self_1, cx_, self_2, child, child_1, digit_2, digit_3, digit_1, größe, 名前]| todo!())
        // "\n*/" | "\u{202e}\r" | "\""
        .on("self", |cx, [text]| todo!())
        // caseInsensitive<"self">
        .on("Self", |cx, [_]| todo!())
        // ~any
        .on("_", |cx, []| todo!())
        // (("a" any)+)?
        .on("_1", |cx, [_, characters]| todo!())
        // "1"
        .on("digit_1", |cx, [_]| todo!())
        // "é"
        .on("größe", |cx, [_]| todo!())
        // "名"
        .on("名前", |cx, [_]| todo!())
        // x x
        .on("pair", |cx, [x_1, x_2]| todo!())
        // letter+
        .on("name", |cx, [letters]| todo!())
}
