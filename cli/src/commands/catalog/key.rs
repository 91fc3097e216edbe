//! Where the private key comes from. No message shows it, even if it is given in place of a name.

use std::env;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use plugspec_host::Checker;
use plugspec_host::internal::{PrivateKey, Signer, lacks_signatures, read_manifest};
use plugspec_runtime::internal::text_of;

use crate::arguments::Catalog;

fn is_key(text: &str) -> bool {
    text.parse::<PrivateKey>().is_ok()
}

/// Fails if a key stands for a file or a variable, since the message on its absence would name it.
pub(super) fn keep_off_the_command_line(options: &Catalog) -> Result<()> {
    let absent = options.archives.iter().chain(&options.key_file).filter(|path| !path.exists());
    let unset = options.key_env.as_deref().filter(|name| env::var_os(name).is_none());
    let mut names = absent.filter_map(|path| path.to_str()).chain(unset);
    ensure!(
        !names.any(is_key),
        "one of the arguments looks like a private key; name its file with `--key-file`, or its variable with `--key-env`"
    );
    Ok(())
}

/// `archive` tells which catalogue is signed.
pub(super) fn signer(checker: &Checker, archive: &Path, options: &Catalog) -> Result<Signer> {
    let manifests = checker.manifests(archive)?;
    let catalogue = manifests.iter().find_map(|(file, _)| checker.catalogue_of(file.handle()?));
    let Some(catalogue) = catalogue.map(|one| one.format()) else {
        return Err(plugspec_host::Error::Invalid(
            manifests.into_iter().map(|(file, _)| file).collect(),
        )
        .into());
    };
    let signing = catalogue.facts().archives.and_then(|archives| archives.signature);
    let signing = signing.ok_or_else(|| lacks_signatures(&catalogue))?;
    let text = match (&options.key_file, options.key_env.as_deref().or(signing.key_variable)) {
        (Some(file), _) => text_of(&read_manifest(file)?).into_owned(),
        (None, Some(name)) => match env::var_os(name) {
            Some(text) => text.to_string_lossy().into_owned(),
            None => bail!(
                "the variable `{name}` is not set; put the private key there, or name its file with `--key-file`"
            ),
        },
        (None, None) => bail!("say where the private key is, with `--key-file` or `--key-env`"),
    };
    let (id, key) = (options.key_id.clone().unwrap_or_default(), text.parse::<PrivateKey>()?);
    let is_this_key = id
        .parse::<PrivateKey>()
        .is_ok_and(|other| other.public().to_string() == key.public().to_string());
    ensure!(
        !is_this_key,
        "`--key-id` is the private key itself, which would be published; give the key's name"
    );
    Ok(Signer { id, key })
}
