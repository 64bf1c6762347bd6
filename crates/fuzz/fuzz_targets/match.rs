//! The optimized programs give what the plain mode gives. A case is a grammar, then inputs.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((parser, inputs)) = ohmic_fuzz::case(data) else { return };
    for input in inputs.take(4) {
        let plain = parser.parse_unoptimized(input);
        if !plain.as_ref().is_err_and(|error| error.code() == "limit") {
            ohmic_fuzz::assert_same(&plain, &ohmic_fuzz::generous(&parser).parse(input));
        }
    }
});
