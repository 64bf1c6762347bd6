//! Any text gives an error that can be drawn, or a grammar that loads.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(text) = std::str::from_utf8(data) else { return };
    match ohmic_import::import(text) {
        Ok(import) => drop(ohmic_grammar::Grammar::new(import.text()).unwrap()),
        Err(error) => {
            // An error in the importer's own output is the importer's fault, unless it is a limit.
            for diagnostic in error.diagnostics().iter().filter(|found| found.code() != "limit") {
                assert_eq!(diagnostic.source().map(|source| source.text()), Some(text), "{error}");
            }
            assert!(!error.report().to_string().is_empty());
        }
    }
});
