function searchSongs(request) {
  return [];
}
