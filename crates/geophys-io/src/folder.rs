use std::io::{self, Write};
use std::{fs, path::Path};

use crate::{Error, ErrorKind};

/// Writes `files`, each a name and its content, into `folder`, which is made if need be.
///
/// Every file is on disk under a temporary name before any takes its own, and they take their names
/// in order. So none is ever half written, and a failed write leaves the earlier results as they were.
///
/// # Errors
///
/// If a file would replace one of `inputs` or a folder, or the system refuses.
pub fn write_files(
    folder: &Path,
    files: &[(String, Vec<u8>)],
    inputs: &[&Path],
) -> Result<(), Error> {
    let help = "choose another folder for the output";
    let inputs: Vec<_> = inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
    if let Some(file) = folder.ancestors().find(|path| path.is_file()) {
        return Err(Error::new(file.display(), None, "this is a file, not a folder", help));
    }
    let failed = |path: &Path, error: io::Error| {
        let help = "check the folder's permissions and the free space";
        Error::new(path.display(), None, format!("cannot be written: {error}"), help)
            .with_kind(ErrorKind::Write)
    };
    // Until the folder exists, a path such as new/.. cannot be compared with the inputs.
    fs::create_dir_all(folder).map_err(|error| failed(folder, error))?;
    for path in files.iter().map(|(name, _)| folder.join(name)) {
        if path.canonicalize().is_ok_and(|path| inputs.contains(&path)) {
            return Err(Error::new(path.display(), None, "this input would be overwritten", help));
        }
        if path.is_dir() {
            return Err(Error::new(path.display(), None, "a folder has this output's name", help));
        }
    }
    let stage = |content: &[u8]| {
        let create = |path: &Path| fs::File::create_new(path);
        let mut staged = tempfile::Builder::new().prefix(".partial-").make_in(folder, create)?;
        staged.write_all(content)?;
        staged.as_file().sync_data()?;
        Ok(staged.into_temp_path())
    };
    let staged = files
        .iter()
        .map(|(name, content)| stage(content).map_err(|e| failed(&folder.join(name), e)));
    for (staged, (name, _)) in staged.collect::<Result<Vec<_>, _>>()?.into_iter().zip(files) {
        let path = folder.join(name);
        staged.persist(&path).map_err(|error| failed(&path, error.error))?;
    }
    Ok(())
}
