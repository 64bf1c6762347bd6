//! As much HTTP as one page needs: one request for each connection, with every size bounded.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

const LARGEST_HEAD: usize = 64 << 10;
const LARGEST_BODY: usize = 16 << 20;
/// How long a client may take to send its request, or to take a part of the response.
const PATIENCE: Duration = Duration::from_secs(20);

/// The page may load and call nothing but this server, and runs no inline script.
const HEADERS: &str = "Connection: close\r\n\
    Cache-Control: no-store\r\n\
    Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; \
    connect-src 'self'; img-src 'self'; base-uri 'none'; form-action 'none'; \
    frame-ancestors 'none'\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    Referrer-Policy: same-origin\r\n\
    X-Content-Type-Options: nosniff\r\n";

/// A request whose body is still to be read, so that a refused one costs no memory.
pub struct Request {
    pub method: String,
    pub path: String,
    headers: Vec<(String, String)>,
    /// What came along with the head.
    body: Vec<u8>,
    deadline: Instant,
}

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
    /// The match that the page asks about is no longer kept.
    Gone = 410,
    TooLarge = 413,
    /// The request is well-formed, but cannot be done.
    Unprocessable = 422,
}

/// Why a request is not served, in words for the user.
#[derive(Debug)]
pub struct Refusal(pub Status, pub String);

impl Request {
    pub fn read_head(stream: &TcpStream) -> Result<Request, Refusal> {
        let (deadline, mut bytes) = (Instant::now() + PATIENCE, Vec::new());
        loop {
            read_more(stream, &mut bytes, deadline)?;
            let mut headers = [httparse::EMPTY_HEADER; 100];
            let mut head = httparse::Request::new(&mut headers);
            match head.parse(&bytes[..bytes.len().min(LARGEST_HEAD)]).map_err(Refusal::malformed)? {
                httparse::Status::Complete(length) => {
                    let own = |header: &httparse::Header<'_>| {
                        let value = String::from_utf8_lossy(header.value).into_owned();
                        (header.name.to_ascii_lowercase(), value)
                    };
                    return Ok(Request {
                        method: head.method.unwrap_or_default().to_owned(),
                        path: head.path.unwrap_or_default().to_owned(),
                        headers: head.headers.iter().map(own).collect(),
                        body: bytes[length..].to_vec(),
                        deadline,
                    });
                }
                httparse::Status::Partial if bytes.len() >= LARGEST_HEAD => {
                    return Err(Refusal::new(Status::TooLarge, "the headers are too large"));
                }
                httparse::Status::Partial => {}
            }
        }
    }

    /// The values of the header whose name in lower case is `name`.
    pub fn header(&self, name: &str) -> Vec<&str> {
        self.headers.iter().filter(|(own, _)| own == name).map(|(_, value)| &**value).collect()
    }

    pub fn read_body(mut self, stream: &TcpStream) -> Result<Vec<u8>, Refusal> {
        let length: usize = match self.header("content-length")[..] {
            [length] => length.parse().map_err(Refusal::malformed)?,
            _ => return Err(Refusal::malformed("it needs one Content-Length")),
        };
        if length > LARGEST_BODY {
            let most = LARGEST_BODY >> 20;
            let message = format!("the editor takes at most {most} MiB of grammar and input");
            return Err(Refusal(Status::TooLarge, message));
        }
        while self.body.len() < length {
            read_more(stream, &mut self.body, self.deadline)?;
        }
        self.body.truncate(length);
        Ok(self.body)
    }
}

impl Response {
    pub fn ok(content_type: &'static str, body: impl Into<Cow<'static, [u8]>>) -> Response {
        Response { status: Status::Ok, content_type, body: body.into() }
    }

    pub fn send(self, mut stream: &TcpStream) -> io::Result<()> {
        let Response { status, content_type, body } = self;
        let (code, length) = (status as u16, body.len());
        let head = format!(
            "HTTP/1.1 {code} {status:?}\r\nContent-Type: {content_type}; charset=utf-8\r\n\
             Content-Length: {length}\r\n{HEADERS}\r\n"
        );
        stream.set_nodelay(true)?;
        stream.set_write_timeout(Some(PATIENCE))?;
        stream.write_all(head.as_bytes())?;
        stream.write_all(&body)?;
        stream.shutdown(Shutdown::Write)?;

        // Closing with bytes unread resets the connection, and the client would lose a refusal.
        let (deadline, mut unread) = (Instant::now() + Duration::from_secs(2), Vec::new());
        while status != Status::Ok && read_more(stream, &mut unread, deadline).is_ok() {
            unread.clear();
        }
        Ok(())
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

fn read_more(
    mut stream: &TcpStream,
    bytes: &mut Vec<u8>,
    deadline: Instant,
) -> Result<(), Refusal> {
    let mut buffer = [0; 16 << 10];
    // A time-out of zero is an error, which is what a passed deadline should give.
    let left = deadline.saturating_duration_since(Instant::now());
    match stream.set_read_timeout(Some(left)).and_then(|()| stream.read(&mut buffer)) {
        Ok(0) | Err(_) => return Err(Refusal::malformed("it stops before its end")),
        Ok(count) => bytes.extend_from_slice(&buffer[..count]),
    }
    Ok(())
}
