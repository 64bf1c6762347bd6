//! Listens on loopback, and lets only the editor's own page in.

use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::Arc;
use std::time::Duration;
use std::{fmt, io, thread};

use crate::api::Api;
use crate::http::{Refusal, Request, Response, Status};
use crate::{Editor, assets};

/// An [`Editor`] that has its port.
pub struct Server {
    listener: TcpListener,
    site: Arc<Site>,
}

impl Editor {
    /// Takes a port of 127.0.0.1, or any free one for 0.
    ///
    /// It is an error if the port is taken, or if the file is there but is not Unicode text.
    pub fn bind(self, port: u16) -> io::Result<Server> {
        let api = Api::new(self)?;
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot listen on port {port}: {error}"))
        })?;
        let mut secret = [0; 16];
        getrandom::fill(&mut secret).map_err(|error| io::Error::other(error.to_string()))?;
        let token = format!("{:032x}", u128::from_ne_bytes(secret));
        let port = listener.local_addr()?.port();
        Ok(Server { listener, site: Arc::new(Site { api, port, token }) })
    }
}

impl Server {
    /// The address to open. It holds a secret token: whoever has it can read and write the file.
    pub fn url(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.site.port, self.site.token)
    }

    /// Serves the page until the process ends.
    pub fn run(self) -> ! {
        loop {
            // Each open connection holds a reference to the site.
            let has_room = Arc::strong_count(&self.site) <= MOST_CONNECTIONS;
            let Some((stream, _)) = has_room.then(|| self.listener.accept().ok()).flatten() else {
                thread::sleep(Duration::from_millis(20));
                continue;
            };
            let site = self.site.clone();
            // A connection that gets no thread or breaks is closed, and the page says so.
            _ = thread::Builder::new().stack_size(8 << 20).spawn(move || {
                _ = site.respond(&stream).unwrap_or_else(Response::from).send(&stream);
            });
        }
    }
}

/// Leaves the token out.
impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Server").field("port", &self.site.port).finish_non_exhaustive()
    }
}

const MOST_CONNECTIONS: usize = 128;

struct Site {
    api: Api,
    port: u16,
    token: String,
}

impl Site {
    fn respond(&self, stream: &TcpStream) -> Result<Response, Refusal> {
        let request = Request::read_head(stream)?;
        let path = self.admit(&request)?.to_owned();
        match (request.method.as_str(), path.strip_prefix("api/")) {
            ("POST", Some(name)) => {
                let answer = self.api.call(name, &request.read_body(stream)?, stream)?;
                Ok(Response::ok("application/json", answer))
            }
            (method, _) => (assets::find(&path).filter(|_| method == "GET"))
                .map(|asset| Response::ok(asset.content_type(), asset.text.as_bytes()))
                .ok_or_else(|| Refusal::new(Status::NotFound, "there is no such page")),
        }
    }

    /// The path after the token, if the request comes from the editor's page.
    fn admit<'r>(&self, request: &'r Request) -> Result<&'r str, Refusal> {
        let forbid = |message| Err(Refusal::new(Status::Forbidden, message));
        // Another site can point its own name at 127.0.0.1, but the browser then sends that name.
        let host = match request.header("host")[..] {
            [host] if self.is_own(host) => host,
            _ => return forbid("the editor answers only to 127.0.0.1 and localhost"),
        };
        if request.header("origin").iter().any(|it| it.strip_prefix("http://") != Some(host)) {
            return forbid("the editor answers only to its own page");
        }
        let path = request.path.split('?').next().unwrap_or_default();
        match path.strip_prefix('/').and_then(|path| path.split_once('/')) {
            Some((token, rest)) if is_same_secret(token, &self.token) => Ok(rest),
            _ => {
                forbid("open the whole address that `ohmic edit` printed: it changes at each start")
            }
        }
    }

    fn is_own(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        matches!(name, "127.0.0.1" | "localhost") && port == self.port.to_string()
    }
}

/// Takes the same time wherever the two differ.
fn is_same_secret(given: &str, secret: &str) -> bool {
    let difference = given.bytes().zip(secret.bytes()).fold(0, |sum, (a, b)| sum | (a ^ b));
    given.len() == secret.len() && difference == 0
}
