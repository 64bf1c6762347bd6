//! How much text a call may bring.

use serde::Deserialize;

use super::{Answer, decode};
use crate::http::{Refusal, Request, Status};

/// Of grammar and input together, in bytes of UTF-8.
const MOST_TEXT: usize = 16 << 20;
/// JSON may spell a byte with six, as in `\u0001`, and a save brings the old text beside the new.
const LARGEST_BODY: usize = 2 * 6 * MOST_TEXT + (64 << 10);

#[derive(Deserialize)]
struct Texts {
    #[serde(default)]
    text: String,
    #[serde(default)]
    input: String,
}

/// The body of a call, unless its texts are too long once their escapes are read.
pub fn read_body(request: Request<'_>) -> Answer<Vec<u8>> {
    let too_large = || {
        let most = MOST_TEXT >> 20;
        let message = format!("the editor takes at most {most} MiB of grammar and input");
        Refusal(Status::TooLarge, message)
    };
    let body = request.read_body(LARGEST_BODY)?.ok_or_else(too_large)?;
    if body.len() > MOST_TEXT {
        let Texts { text, input } = decode(&body)?;
        if text.len() + input.len() > MOST_TEXT {
            return Err(too_large());
        }
    }
    Ok(body)
}
