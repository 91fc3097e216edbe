//! The web server: who may ask, and what. Each question about the plugin goes to one thread.

use std::io::{self, Read};
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::mpsc::{self, Receiver, Sender};

use anyhow::{Context, Result, bail};
use oxhttp::Server;
use oxhttp::model::header::{self, HeaderName, HeaderValue};
use oxhttp::model::{Body, Method, Request, Response, StatusCode};
use plugspec_host::internal::{Entries, Icon};
use serde::Deserialize;

const MAX_BODY_BYTES: u64 = 16 << 20;
/// A browser opens up to six.
const MAX_CONNECTIONS: usize = 128;
/// Another program may take a free port between its being found and being used.
const ATTEMPTS: usize = 5;

const SCRIPT: &str = "text/javascript; charset=utf-8";
const FILES: [(&str, &str, &str); 7] = [
    ("/", "text/html; charset=utf-8", include_str!("page/index.html")),
    ("/style.css", "text/css; charset=utf-8", include_str!("page/style.css")),
    ("/main.js", SCRIPT, include_str!("page/main.js")),
    ("/controls.js", SCRIPT, include_str!("page/controls.js")),
    ("/elements.js", SCRIPT, include_str!("page/elements.js")),
    ("/form.js", SCRIPT, include_str!("page/form.js")),
    ("/report.js", SCRIPT, include_str!("page/report.js")),
];

const PAGE_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; \
                           connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
/// An SVG that is opened by itself is a document, which could run scripts.
const ICON_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox";

pub(super) enum Question {
    /// Which reading of the files is the current one.
    Revision,
    State {
        locale: Option<String>,
    },
    Fill(Filling),
    Icon,
}

#[derive(Deserialize)]
pub(super) struct Filling {
    /// The one that the page shows.
    pub revision: String,
    pub locale: Option<String>,
    /// The form's position.
    pub form: usize,
    pub entries: Entries,
}

pub(super) enum Answer {
    Json(serde_json::Value),
    Icon(Icon),
    NotFound,
    /// The page shows an earlier revision.
    Outdated,
}

pub(super) type Call = (Question, Sender<Answer>);

/// Without a port, it takes a free one.
pub(super) fn listen(port: Option<u16>) -> Result<(SocketAddr, Receiver<Call>)> {
    let (sender, calls) = mpsc::channel();
    for _ in 0..ATTEMPTS {
        let address = match port {
            Some(port) => (Ipv4Addr::LOCALHOST, port).into(),
            // The server would not tell which port it has got.
            None => TcpListener::bind((Ipv4Addr::LOCALHOST, 0))
                .and_then(|probe| probe.local_addr())
                .context("cannot find a free port")?,
        };
        let sender = sender.clone();
        let server = Server::new(move |request| respond(request, address.port(), &sender));
        match server.bind(address).with_max_concurrent_connections(MAX_CONNECTIONS).spawn() {
            Ok(_) => return Ok((address, calls)),
            Err(error) if error.kind() != io::ErrorKind::AddrInUse => {
                return Err(error).with_context(|| format!("cannot listen on {address}"));
            }
            Err(_) if port.is_some() => bail!(
                "port {} is in use; name another, or leave `--port` out to get a free one",
                address.port()
            ),
            Err(_) => {}
        }
    }
    bail!("cannot find a free port")
}

fn respond(request: &mut Request<Body>, port: u16, session: &Sender<Call>) -> Response<Body> {
    if !is_from_own_page(request, port) {
        return refusal(StatusCode::FORBIDDEN, "Only the preview's own page may ask.");
    }
    let file = FILES.iter().find(|(path, ..)| *path == request.uri().path());
    let question = match (request.method(), request.uri().path(), file) {
        (&Method::GET, _, Some((_, media_type, text))) => {
            return response(media_type, PAGE_POLICY, *text);
        }
        (&Method::GET, "/revision", _) => Question::Revision,
        (&Method::GET, "/state", _) => {
            let query = request.uri().query().unwrap_or_default();
            let mut pairs = url::form_urlencoded::parse(query.as_bytes());
            Question::State {
                locale: pairs.find(|(key, _)| key == "locale").map(|(_, tag)| tag.into()),
            }
        }
        (&Method::GET, "/icon", _) => Question::Icon,
        (&Method::POST, "/fill", _) => {
            let body = io::BufReader::new(request.body_mut().take(MAX_BODY_BYTES));
            match serde_json::from_reader(body) {
                Ok(filling) => Question::Fill(filling),
                Err(error) => {
                    let text = format!("The entries are not JSON of at most 16 MiB: {error}.");
                    return refusal(StatusCode::BAD_REQUEST, &text);
                }
            }
        }
        _ => return refusal(StatusCode::NOT_FOUND, "There is nothing here."),
    };
    let (reply, answer) = mpsc::channel();
    match session.send((question, reply)).ok().and_then(|()| answer.recv().ok()) {
        Some(Answer::Json(value)) => response("application/json", PAGE_POLICY, value.to_string()),
        Some(Answer::Icon(icon)) => response(icon.media_type, ICON_POLICY, icon.bytes),
        Some(Answer::NotFound) => refusal(StatusCode::NOT_FOUND, "There is nothing here."),
        Some(Answer::Outdated) => refusal(StatusCode::CONFLICT, "The files have changed."),
        None => refusal(StatusCode::SERVICE_UNAVAILABLE, "The preview is stopping."),
    }
}

/// Another site can point a name of its own at 127.0.0.1, but its requests then carry that name.
fn is_from_own_page(request: &Request<Body>, port: u16) -> bool {
    let is_own = |authority: &str| {
        let (name, stated) = authority.rsplit_once(':').unwrap_or((authority, "80"));
        (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost"))
            && stated == port.to_string()
    };
    let all = |name| {
        request.headers().get_all(name).into_iter().map(|one| one.to_str().unwrap_or_default())
    };
    all(header::HOST).next().is_some()
        && all(header::HOST).all(is_own)
        && all(header::ORIGIN).all(|origin| origin.strip_prefix("http://").is_some_and(is_own))
}

fn response(
    media_type: &'static str,
    policy: &'static str,
    body: impl Into<Body>,
) -> Response<Body> {
    let mut response = Response::new(body.into());
    let headers = [
        (header::CONTENT_TYPE, media_type),
        (header::CONTENT_SECURITY_POLICY, policy),
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::X_DNS_PREFETCH_CONTROL, "off"),
        // Under `no-referrer`, the page's own requests would have the origin `null`.
        (header::REFERRER_POLICY, "same-origin"),
        (HeaderName::from_static("cross-origin-resource-policy"), "same-origin"),
    ];
    response
        .headers_mut()
        .extend(headers.map(|(name, text)| (name, HeaderValue::from_static(text))));
    response
}

fn refusal(status: StatusCode, text: &str) -> Response<Body> {
    let mut response = response("text/plain; charset=utf-8", PAGE_POLICY, format!("{text}\n"));
    *response.status_mut() = status;
    response
}
