export { NoticeBoard, type Notices } from "./notice-board";
export { toast } from "./toast";
