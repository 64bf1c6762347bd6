//! As much of HTTP/1.1 (RFC 9110 and 9112) as one page needs: one request for each connection,
//! with every size bounded.

mod client;
mod request;

use std::borrow::Cow;

pub use self::client::Client;
pub use self::request::Request;

pub struct Response {
    status: Status,
    content_type: &'static str,
    body: Cow<'static, [u8]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Ok = 200,
    BadRequest = 400,
    Forbidden = 403,
    NotFound = 404,
    /// The page's files can only be read.
    MethodNotAllowed = 405,
    /// The match that the page asks about is no longer kept.
    Gone = 410,
    TooLarge = 413,
    ExpectationFailed = 417,
    /// The request is well-formed, but cannot be done.
    Unprocessable = 422,
    NotImplemented = 501,
}

/// Why a request is not served, in words for the user.
#[derive(Debug)]
pub struct Refusal(pub Status, pub String);

impl Response {
    pub fn ok(content_type: &'static str, body: impl Into<Cow<'static, [u8]>>) -> Response {
        Response { status: Status::Ok, content_type, body: body.into() }
    }
}

impl Status {
    fn reason(self) -> &'static str {
        match self {
            Status::Ok => "OK",
            Status::BadRequest => "Bad Request",
            Status::Forbidden => "Forbidden",
            Status::NotFound => "Not Found",
            Status::MethodNotAllowed => "Method Not Allowed",
            Status::Gone => "Gone",
            Status::TooLarge => "Content Too Large",
            Status::ExpectationFailed => "Expectation Failed",
            Status::Unprocessable => "Unprocessable Content",
            Status::NotImplemented => "Not Implemented",
        }
    }
}

impl Refusal {
    pub fn new(status: Status, message: impl ToString) -> Refusal {
        Refusal(status, message.to_string())
    }

    pub fn malformed(cause: impl std::fmt::Display) -> Refusal {
        Refusal(Status::BadRequest, format!("the request is malformed: {cause}"))
    }

    pub fn impossible(message: impl ToString) -> Refusal {
        Refusal::new(Status::Unprocessable, message)
    }
}

impl From<Refusal> for Response {
    fn from(Refusal(status, message): Refusal) -> Response {
        Response { status, ..Response::ok("text/plain", message.into_bytes()) }
    }
}
