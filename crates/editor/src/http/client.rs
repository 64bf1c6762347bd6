//! The other end of a connection.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant, SystemTime};

use super::{Refusal, Response, Status};

/// How long a client may take to send its request, or to take a part of the response.
pub(super) const PATIENCE: Duration = Duration::from_secs(20);

/// How every response starts.
const VERSION: &[u8] = b"HTTP/1.1 ";

/// The page may load and call nothing but this server, and runs no inline script.
const HEADERS: &str = "Connection: close\r\n\
    Cache-Control: no-store\r\n\
    Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; \
    connect-src 'self'; img-src 'self'; base-uri 'none'; form-action 'none'; \
    frame-ancestors 'none'\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    Referrer-Policy: same-origin\r\n\
    X-Content-Type-Options: nosniff\r\n";

pub struct Client {
    stream: TcpStream,
    /// Whether [`VERSION`] was sent ahead of the response.
    is_probed: AtomicBool,
}

impl Client {
    pub fn new(stream: TcpStream) -> Client {
        Client { stream, is_probed: AtomicBool::new(false) }
    }

    /// Whether nobody waits for the response any more. The request must have been read.
    ///
    /// A client that has left looks like one that has closed only its sending side, until it is
    /// sent something: then its system resets the connection. So this sends the first bytes of the
    /// response, which are always the same, and a later call sees the reset.
    pub fn has_left(&self) -> bool {
        let mut stream = &self.stream;
        let read = stream.set_nonblocking(true).and_then(|()| stream.read(&mut [0; 1024]));
        if stream.set_nonblocking(false).is_err() {
            return true;
        }
        match read {
            Ok(0) => self.begin().is_err() || !matches!(stream.take_error(), Ok(None)),
            Ok(_) => false,
            Err(error) => !matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted),
        }
    }

    /// Sends the response, or for `HEAD` only its head, and ends the connection.
    pub fn send(self, response: Response, with_body: bool) -> io::Result<()> {
        let Response { status, content_type, body } = response;
        let (code, reason, length) = (status as u16, status.reason(), body.len());
        let date = httpdate::fmt_http_date(SystemTime::now());
        let allow = if status == Status::MethodNotAllowed { "Allow: GET, HEAD\r\n" } else { "" };
        let head = format!(
            "{code} {reason}\r\nDate: {date}\r\nContent-Type: {content_type}; charset=utf-8\r\n\
             Content-Length: {length}\r\n{allow}{HEADERS}\r\n"
        );
        let version = if self.is_probed.load(Ordering::Relaxed) { b"" } else { VERSION };
        self.write(&[version, head.as_bytes()].concat())?;
        if with_body {
            self.write(&body)?;
        }
        self.stream.shutdown(Shutdown::Write)?;

        // Closing with bytes unread resets the connection, and the client would lose the response.
        let (deadline, mut unread) = (Instant::now() + Duration::from_secs(2), Vec::new());
        while self.read_more(&mut unread, deadline).is_ok() {
            unread.clear();
        }
        Ok(())
    }

    pub(super) fn write(&self, bytes: &[u8]) -> io::Result<()> {
        self.stream.set_nodelay(true)?;
        self.stream.set_write_timeout(Some(PATIENCE))?;
        (&self.stream).write_all(bytes)
    }

    pub(super) fn read_more(&self, bytes: &mut Vec<u8>, deadline: Instant) -> Result<(), Refusal> {
        let (mut stream, mut buffer) = (&self.stream, [0; 16 << 10]);
        // A time-out of zero is an error, which is what a passed deadline should give.
        let left = deadline.saturating_duration_since(Instant::now());
        match stream.set_read_timeout(Some(left)).and_then(|()| stream.read(&mut buffer)) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Ok(0) | Err(_) => return Err(Refusal::malformed("it stops before its end")),
            Ok(count) => bytes.extend_from_slice(&buffer[..count]),
        }
        Ok(())
    }

    fn begin(&self) -> io::Result<()> {
        if self.is_probed.swap(true, Ordering::Relaxed) { Ok(()) } else { self.write(VERSION) }
    }
}

#[cfg(test)]
mod tests {
    use std::net::{Ipv4Addr, TcpListener};
    use std::thread;

    use super::*;

    fn connection() -> (TcpStream, Client) {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        let peer = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        (peer, Client::new(listener.accept().unwrap().0))
    }

    fn leaves_within(client: &Client, polls: usize) -> bool {
        (0..polls).any(|_| {
            thread::sleep(Duration::from_millis(5));
            client.has_left()
        })
    }

    #[test]
    fn a_client_that_closes_has_left() {
        let (mut peer, client) = connection();
        peer.write_all(b"\r\n").unwrap();
        assert!(!leaves_within(&client, 2));
        drop(peer);
        assert!(leaves_within(&client, 2000));
    }

    #[test]
    fn a_client_that_only_stops_sending_gets_a_whole_response() {
        let (mut peer, client) = connection();
        peer.shutdown(Shutdown::Write).unwrap();
        assert!(!leaves_within(&client, 10));
        client.send(Response::ok("text/plain", &b"done"[..]), true).unwrap();
        let mut reply = String::new();
        peer.read_to_string(&mut reply).unwrap();
        assert!(reply.starts_with("HTTP/1.1 200 OK\r\n") && reply.ends_with("\r\n\r\ndone"));
    }
}
