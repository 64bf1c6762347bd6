//! Reads a request: first its head, and its body only once that is admitted.

use std::time::Instant;

use httparse::Status::{Complete, Partial};

use super::client::PATIENCE;
use super::{Client, Refusal, Status};

const LARGEST_HEAD: usize = 64 << 10;

/// A request whose body is still to be read, so that a refused one costs no memory.
pub struct Request<'c> {
    pub method: String,
    pub target: String,
    is_version_1_0: bool,
    headers: Vec<(String, String)>,
    incoming: Incoming<'c>,
}

/// The bytes that a client sends, until a deadline.
struct Incoming<'c> {
    client: &'c Client,
    deadline: Instant,
    /// What has come and is not used yet.
    bytes: Vec<u8>,
}

impl<'c> Request<'c> {
    pub fn read_head(client: &'c Client) -> Result<Request<'c>, Refusal> {
        let deadline = Instant::now() + PATIENCE;
        let mut incoming = Incoming { client, deadline, bytes: Vec::new() };
        let (method, target, is_version_1_0, headers) = incoming.parse(|bytes| {
            let mut headers = [httparse::EMPTY_HEADER; 100];
            let mut head = httparse::Request::new(&mut headers);
            let Complete(length) = head.parse(bytes).map_err(Refusal::malformed)? else {
                return Ok(Partial);
            };
            let own = |header: &httparse::Header<'_>| {
                let value = String::from_utf8_lossy(header.value.trim_ascii()).into_owned();
                (header.name.to_ascii_lowercase(), value)
            };
            let [method, target] = [head.method, head.path].map(|it| it.unwrap_or("").to_owned());
            let headers = head.headers.iter().map(own).collect();
            Ok(Complete((length, (method, target, head.version == Some(0), headers))))
        })?;
        Ok(Request { method, target, is_version_1_0, headers, incoming })
    }

    /// The values of the header whose name in lower case is `name`.
    pub fn header(&self, name: &str) -> Vec<&str> {
        self.headers.iter().filter(|(own, _)| own == name).map(|(_, value)| &**value).collect()
    }

    /// The body, or `None` if it is longer than `most` bytes.
    pub fn read_body(mut self, most: usize) -> Result<Option<Vec<u8>>, Refusal> {
        let length = self.length()?;
        if length.is_some_and(|length| length > most) {
            return Ok(None);
        }
        // HTTP/1.0 has no interim responses.
        let expectations = if self.is_version_1_0 { Vec::new() } else { self.list("expect") };
        if expectations.iter().any(|it| it != "100-continue") {
            let message = "the only expectation that the editor meets is 100-continue";
            return Err(Refusal::new(Status::ExpectationFailed, message));
        }
        if !expectations.is_empty() {
            let interim = self.incoming.client.write(b"HTTP/1.1 100 Continue\r\n\r\n");
            interim.map_err(Refusal::malformed)?;
        }
        match length {
            Some(length) => self.incoming.take(length).map(Some),
            None => self.incoming.take_chunks(most),
        }
    }

    /// The members of a header that is a list, in lower case.
    fn list(&self, name: &str) -> Vec<String> {
        let members = self.header(name).into_iter().flat_map(|value| value.split(','));
        members.map(|it| it.trim().to_ascii_lowercase()).filter(|it| !it.is_empty()).collect()
    }

    /// The length of the body, or `None` if it comes in chunks (RFC 9112, section 6.3).
    fn length(&self) -> Result<Option<usize>, Refusal> {
        let is_number = |it: &str| !it.is_empty() && it.bytes().all(|byte| byte.is_ascii_digit());
        let codings = self.list("transfer-encoding");
        let is_chunked = !self.is_version_1_0 && codings.last().is_some_and(|it| it == "chunked");
        match (&self.header("content-length")[..], codings.len()) {
            ([], 0) => Ok(Some(0)),
            ([length], 0) if is_number(length) => Ok(Some(length.parse().unwrap_or(usize::MAX))),
            ([], 1) if is_chunked => Ok(None),
            ([], _) if is_chunked => {
                let message = "the only transfer coding that the editor reads is chunked";
                Err(Refusal::new(Status::NotImplemented, message))
            }
            _ => Err(Refusal::malformed("it needs one Content-Length, or else to be chunked")),
        }
    }
}

impl Incoming<'_> {
    /// Reads until `parse` is complete, and drops as many bytes as it says that it used.
    fn parse<T>(
        &mut self,
        parse: impl Fn(&[u8]) -> Result<httparse::Status<(usize, T)>, Refusal>,
    ) -> Result<T, Refusal> {
        loop {
            match parse(&self.bytes[..self.bytes.len().min(LARGEST_HEAD)])? {
                Complete((length, value)) => {
                    self.bytes.drain(..length);
                    return Ok(value);
                }
                Partial if self.bytes.len() >= LARGEST_HEAD => {
                    return Err(Refusal::new(Status::TooLarge, "the headers are too large"));
                }
                Partial => self.client.read_more(&mut self.bytes, self.deadline)?,
            }
        }
    }

    fn take(&mut self, length: usize) -> Result<Vec<u8>, Refusal> {
        while self.bytes.len() < length {
            self.client.read_more(&mut self.bytes, self.deadline)?;
        }
        let rest = self.bytes.split_off(length);
        Ok(std::mem::replace(&mut self.bytes, rest))
    }

    fn take_chunks(&mut self, most: usize) -> Result<Option<Vec<u8>>, Refusal> {
        let broken = || Refusal::malformed("a chunk is not of the size that it gives");
        let mut body = Vec::new();
        loop {
            let size = self.parse(|bytes| httparse::parse_chunk_size(bytes).or(Err(broken())))?;
            match usize::try_from(size) {
                Ok(0) => break,
                Ok(size) if size <= most - body.len() => body.extend(self.take(size)?),
                _ => return Ok(None),
            }
            if self.take(2)? != b"\r\n" {
                return Err(broken());
            }
        }
        // Trailer fields may follow, and mean nothing here.
        self.parse(|bytes| {
            let mut fields = [httparse::EMPTY_HEADER; 100];
            Ok(match httparse::parse_headers(bytes, &mut fields).map_err(Refusal::malformed)? {
                Complete((length, _)) => Complete((length, ())),
                Partial => Partial,
            })
        })?;
        Ok(Some(body))
    }
}
