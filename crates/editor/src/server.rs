//! Listens on loopback, and lets only the editor's own page in.

use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::time::Duration;
use std::{fmt, io, thread};

use crate::api::Api;
use crate::http::{Client, Refusal, Request, Response, Status};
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
                _ = site.serve(Client::new(stream));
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
    fn serve(&self, client: Client) -> io::Result<()> {
        let request = Request::read_head(&client);
        let with_body = !request.as_ref().is_ok_and(|it| it.method == "HEAD");
        let response = request.and_then(|request| self.respond(request, &client));
        client.send(response.unwrap_or_else(Response::from), with_body)
    }

    fn respond(&self, request: Request<'_>, client: &Client) -> Result<Response, Refusal> {
        let path = self.admit(&request)?.to_owned();
        match (request.method.as_str(), path.strip_prefix("api/"), assets::find(&path)) {
            ("POST", Some(name), _) => {
                Ok(Response::ok("application/json", self.api.call(name, request, client)?))
            }
            ("GET" | "HEAD", _, Some(asset)) => {
                Ok(Response::ok(asset.content_type(), asset.text.as_bytes()))
            }
            (.., Some(_)) => Err(Refusal::new(Status::MethodNotAllowed, "a page can only be read")),
            (.., None) => Err(Refusal::new(Status::NotFound, "there is no such page")),
        }
    }

    /// The path after the token, if the request comes from the editor's page.
    fn admit<'r>(&self, request: &'r Request<'_>) -> Result<&'r str, Refusal> {
        let forbid = |message| Err(Refusal::new(Status::Forbidden, message));
        let target = request.target.split('?').next().unwrap_or_default();
        // The target may be a whole address, as a client writes it for a proxy.
        let (authority, path) = match after_scheme(target) {
            Some(rest) => rest.split_once('/').unzip(),
            None => (None, target.strip_prefix('/')),
        };
        // Another site can point its own name at 127.0.0.1, but the browser then sends that name.
        let host = match request.header("host")[..] {
            [host] if self.is_own(host) && authority.is_none_or(|it| self.is_own(it)) => host,
            _ => return forbid("the editor answers only to 127.0.0.1 and localhost"),
        };
        let is_own = |origin| after_scheme(origin).is_some_and(|it| it.eq_ignore_ascii_case(host));
        if !request.header("origin").into_iter().all(is_own) {
            return forbid("the editor answers only to its own page");
        }
        match path.and_then(|path| path.split_once('/')) {
            Some((token, rest)) if is_same_secret(token, &self.token) => Ok(rest),
            _ => {
                forbid("open the whole address that `ohmic edit` printed: it changes at each start")
            }
        }
    }

    fn is_own(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost"))
            && port.trim_start_matches('0') == self.port.to_string()
    }
}

/// What follows `http://`, in any letter case.
fn after_scheme(address: &str) -> Option<&str> {
    let (scheme, rest) = address.split_once("://")?;
    scheme.eq_ignore_ascii_case("http").then_some(rest)
}

/// Takes the same time wherever the two differ.
fn is_same_secret(given: &str, secret: &str) -> bool {
    let difference = given.bytes().zip(secret.bytes()).fold(0, |sum, (a, b)| sum | (a ^ b));
    given.len() == secret.len() && difference == 0
}
