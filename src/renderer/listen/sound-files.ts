/** M4A is not read. It is listed so that whoever picks one is told how to convert it. */
export const SOUND_FILE_TYPES = '.wav,.flac,.aif,.aiff,.aifc,.caf,.mp3,.m4a'
